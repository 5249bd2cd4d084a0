<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.starlane</groupId>
    <artifactId>starlane</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>
  <artifactId>ldf-cli</artifactId>
  <description>The ldf command, and the tests that need both a client and a server.</description>

  <properties>
    <!-- These tests often wait for a process, a link or a timeout, which leaves a core idle. -->
    <starlane.testProcesses>2</starlane.testProcesses>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.starlane</groupId>
      <artifactId>ldf-client</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.starlane</groupId>
      <artifactId>ldf-server</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.starlane</groupId>
      <artifactId>workload-partitioner</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.starlane</groupId>
      <artifactId>graph-embedding</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.starlane</groupId>
      <artifactId>store-updater</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>ldf</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifest>
              <mainClass>dev.starlane.cli.Ldf</mainClass>
              <addClasspath>true</addClasspath>
              <classpathPrefix>lib/</classpathPrefix>
            </manifest>
            <manifestEntries>
              <!-- Zstandard and OSHI load native libraries, of which Java 24 and later warn. -->
              <Enable-Native-Access>ALL-UNNAMED</Enable-Native-Access>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals><goal>copy-dependencies</goal></goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${project.build.directory}/lib</outputDirectory>
              <silent>true</silent>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <version>3.7.1</version>
        <executions>
          <execution>
            <!-- After package, which is all that scripts/ldf waits for. -->
            <phase>verify</phase>
            <goals><goal>single</goal></goals>
            <configuration>
              <finalName>starlane-${project.version}</finalName>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <descriptors><descriptor>src/main/dist/assembly.xml</descriptor></descriptors>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
