<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>com.example</groupId>
    <artifactId>fleet</artifactId>
    <version>1.0</version>
  </parent>
  <artifactId>dispatch</artifactId>
  <dependencies>
    <dependency>
      <groupId>com.example</groupId>
      <artifactId>model</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
