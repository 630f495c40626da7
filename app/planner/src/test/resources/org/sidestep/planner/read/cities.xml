<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Zürich"><coordinates><x>8.5</x><y>47.4</y></coordinates></node>
   <node id="Genève"><coordinates><x>6.1</x><y>46.2</y></coordinates></node>
   <node id="Bern"><coordinates><x>7.4</x><y>46.9</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1">
    <source>Zürich</source><target>Genève</target><routingCost>2.5</routingCost>
    <preInstalledModule><capacity>1250</capacity><cost>0.0</cost></preInstalledModule>
    <additionalModules><addModule><capacity>400</capacity><cost>7</cost></addModule></additionalModules>
   </link>
   <link id="L2">
    <source>Genève</source><target>Bern</target><routingCost>1</routingCost>
    <preInstalledModule><capacity>2500.5</capacity><cost>0.0</cost></preInstalledModule>
    <additionalModules><addModule><capacity>400</capacity><cost>7</cost></addModule></additionalModules>
   </link>
   <link id="L3">
    <source>Bern</source><target>Zürich</target><routingCost>3</routingCost>
    <preInstalledModule><capacity>100</capacity><cost>0.0</cost></preInstalledModule>
    <additionalModules><addModule><capacity>400</capacity><cost>7</cost></addModule></additionalModules>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>Zürich</source><target>Genève</target><demandValue> 1250.5 </demandValue></demand>
  <demand id="D2"><source>Genève</source><target>Bern</target><demandValue> 20 </demandValue></demand>
  <demand id="D3"><source>Bern</source><target>Zürich</target><demandValue> 0.75 </demandValue></demand>
 </demands>
</network>
