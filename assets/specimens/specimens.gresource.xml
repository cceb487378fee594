<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/egate/specimens">
    <file>anna.jp2</file>
    <file>anna.jpg</file>
    <file>anna-signature.jpg</file>
    <file>kofi.jp2</file>
    <file>kofi.jpg</file>
    <file>kofi-signature.jpg</file>
    <file>mei.jp2</file>
    <file>mei.jpg</file>
    <file>mei-signature.jpg</file>
    <file>omar.jp2</file>
    <file>omar.jpg</file>
    <file>omar-signature.jpg</file>
    <file>priya.jp2</file>
    <file>priya.jpg</file>
    <file>priya-signature.jpg</file>
    <file>tomas.jp2</file>
    <file>tomas.jpg</file>
    <file>tomas-signature.jpg</file>
    <file>finger.jpg</file>
    <file>iris.jpg</file>
  </gresource>
</gresources>
