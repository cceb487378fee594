suites += ['reader/iso7816/tlv']
