<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.egate.Kiosk</id>
  <name>egate</name>
  <summary>Read and check electronic passports</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <developer_name>The egate authors</developer_name>
  <description>
    <p>
      The software of a passport lane. It opens the chip of a passport or identity card, shows the
      face, and proves the data, the chip, the visas and the travel records genuine.
    </p>
    <p>
      It runs as a border gate, as a check-in kiosk, or as a demo with specimen passports that needs
      no hardware and no keys.
    </p>
  </description>
  <launchable type="desktop-id">org.egate.Kiosk.desktop</launchable>
  <translation type="gettext">egate</translation>
  <provides>
    <binary>egate</binary>
    <binary>egate-kiosk</binary>
    <modalias>usb:v072Fp2200d*</modalias>
    <modalias>usb:v072Fp2214d*</modalias>
    <modalias>usb:v072Fp90CCd*</modalias>
    <modalias>usb:v04CCp0531d*</modalias>
    <modalias>usb:v04CCp2533d*</modalias>
    <modalias>usb:v04E6p5591d*</modalias>
    <modalias>usb:v04E6p5594d*</modalias>
    <modalias>usb:v054Cp0193d*</modalias>
    <modalias>usb:v054Cp02E1d*</modalias>
    <modalias>usb:v1FD3p0608d*</modalias>
  </provides>
  <supports>
    <control>touch</control>
    <control>keyboard</control>
    <control>pointing</control>
  </supports>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="1.0.0" date="2026-12-24"/>
  </releases>
</component>
