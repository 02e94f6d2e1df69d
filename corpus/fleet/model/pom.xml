<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>com.example</groupId>
    <artifactId>fleet</artifactId>
    <version>1.0</version>
  </parent>
  <artifactId>model</artifactId>
</project>
