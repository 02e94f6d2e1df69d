<?xml version="1.0" encoding="UTF-8"?>
<addrbook>
  <group name="coworkers">
    <person>
      <name>Alice</name>
      <email>alice@example.org</email>
      <tel>000111</tel>
    </person>
    <person>
      <name>Bob</name>
      <email>bob@example.org</email>
      <tel>222333</tel>
    </person>
  </group>
  <group name="friends">
    <person>
      <name>Zoë</name>
      <email>zoe&amp;co@example.org</email>
      <tel>444555</tel>
    </person>
  </group>
</addrbook>
