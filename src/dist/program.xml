<?xml version="1.0" encoding="UTF-8"?>
<!-- bin/ and lib/: all that it takes to run. -->
<component xmlns="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0">
  <files>
    <file>
      <source>src/dist/bin/sluice</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>src/dist/archive-classes</source>
      <outputDirectory>lib</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>${project.build.directory}/sluice.jar</source>
      <outputDirectory>lib</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
  </files>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
    </dependencySet>
    <!-- Left in their jars, these would need a temporary folder that is writable and executable. -->
    <dependencySet>
      <outputDirectory>lib/native</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>fr.acinq.secp256k1:secp256k1-kmp-jni-jvm-linux</include>
        <include>io.netty:netty-transport-native-*</include>
      </includes>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>**/*.so</include>
        </includes>
      </unpackOptions>
    </dependencySet>
  </dependencySets>
</component>
