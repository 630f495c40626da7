<?xml version="1.0" encoding="UTF-8"?>
<app name="org.sidestep" title="Sidestep" origin="Sidestep" category="Traffic Engineering"
     version="${project.version}" apps="org.onosproject.openflow"
     featuresRepo="mvn:${project.groupId}/${project.artifactId}/${project.version}/xml/features"
     features="${project.artifactId}">
  <description>${project.description}</description>
  <artifact>mvn:${project.groupId}/${project.artifactId}/${project.version}</artifact>
</app>
