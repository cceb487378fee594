suites += ['reader/iso7816/tlv']
suites += 'reader/iso7816/commands'
suites += ['reader/iso7816/names']
