<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.counterweight</groupId>
    <artifactId>counterweight</artifactId>
    <version>0.1.0</version>
    <relativePath>../../../pom.xml</relativePath>
  </parent>
  <artifactId>counterweight-vector</artifactId>
  <description>An optional kernel on the Vector API</description>

  <dependencies>
    <dependency>
      <groupId>org.counterweight</groupId>
      <artifactId>counterweight-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.counterweight</groupId>
      <artifactId>counterweight-solvers</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <properties>
    <!-- javac offers incubating modules only without a release, and always warns of them. -->
    <maven.compiler.release/>
    <maven.compiler.source>17</maven.compiler.source>
    <maven.compiler.target>17</maven.compiler.target>
    <argLine>--add-modules jdk.incubator.vector</argLine>
    <werror>-Xlint:-options</werror>
  </properties>
</project>
