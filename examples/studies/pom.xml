<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.parapet</groupId>
    <artifactId>parapet</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>parapet-studies</artifactId>
  <description>The paper's experiments and figures.</description>

  <dependencies>
    <dependency>
      <groupId>org.parapet</groupId>
      <artifactId>parapet-verifier</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
