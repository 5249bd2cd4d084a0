<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.starlane</groupId>
    <artifactId>starlane</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>
  <artifactId>store-updater</artifactId>
  <description>Makes the next version of a store from SPARQL Update, RDF files and RDF Patch.</description>

  <dependencies>
    <dependency>
      <groupId>dev.starlane</groupId>
      <artifactId>workload-partitioner</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.starlane</groupId>
      <artifactId>ldf-client</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.jena</groupId>
      <artifactId>jena-rdfpatch</artifactId>
      <version>${jena.version}</version>
    </dependency>
  </dependencies>
</project>
