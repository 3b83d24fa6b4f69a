<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.example</groupId>
  <artifactId>examples</artifactId>
  <version>1.0</version>
  <packaging>pom</packaging>
  <description>Builds every example. Each also builds by itself.</description>

  <modules>
    <module>did</module>
    <module>raking</module>
    <module>regression</module>
    <module>learner</module>
    <module>stage</module>
    <module>procedure</module>
    <module>units</module>
    <module>plugin</module>
    <module>embed</module>
  </modules>
</project>
