Creator "an editor"
# The same network as square.json.
graph [
  directed 0
  node [
    id 1
    label "Z&#252;rich"
    dpid 161
    Latitude 47.37
    Longitude 8.54
    graphics [ x 1.0 Line [ point [ x 2 ] ] ]
  ]
  node [ id 2 label "Genève" ]
  node [ id 3 label "A & B [#3]" ]
  node [ id 4 label "Gen&#xE8;ve" ]
  edge [
    source 1
    target 2
    LinkSpeedRaw 2500000000.0
    LinkLabel "10 Gbps planned"
    cost 2.5
    delay "3ms"
    srlgs "duct"
    srlgs "lake"
  ]
  edge [ source 1 target 2 id "e0" capacity "10M" reverseCapacity "1M" reverseCost 7 ]
  edge [ source 2 target 3 LinkLabel "OC-3c" ]
  edge [ source 3 target 4 LinkLabel "Dark fibre" ]
  edge [ source 4 target 1 delay 0 ]
]
