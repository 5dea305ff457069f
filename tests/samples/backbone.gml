graph [
  node [
    id 0
    label "London"
    lon -0.13
    lat 51.51
  ]
  node [
    id 1
    label "Paris"
    lon 2.35
    lat 48.86
  ]
  node [
    id 2
    label "Amsterdam"
    lon 4.9
    lat 52.37
  ]
  node [
    id 3
    label "Frankfurt"
    lon 8.68
    lat 50.11
  ]
  node [
    id 4
    label "Hamburg"
    lon 9.99
    lat 53.55
  ]
  node [
    id 5
    label "Berlin"
    lon 13.4
    lat 52.52
  ]
  node [
    id 6
    label "Prague"
    lon 14.42
    lat 50.09
  ]
  node [
    id 7
    label "Munich"
    lon 11.58
    lat 48.14
  ]
  node [
    id 8
    label "Vienna"
    lon 16.37
    lat 48.21
  ]
  node [
    id 9
    label "Zurich"
    lon 8.54
    lat 47.37
  ]
  node [
    id 10
    label "Milan"
    lon 9.19
    lat 45.46
  ]
  node [
    id 11
    label "Lyon"
    lon 4.84
    lat 45.76
  ]
  edge [
    source 0
    target 1
    km 344
  ]
  edge [
    source 0
    target 2
    km 359
  ]
  edge [
    source 1
    target 3
    km 479
  ]
  edge [
    source 1
    target 11
    km 393
  ]
  edge [
    source 2
    target 3
    km 364
  ]
  edge [
    source 2
    target 4
    km 366
  ]
  edge [
    source 3
    target 6
    km 411
  ]
  edge [
    source 3
    target 7
    km 305
  ]
  edge [
    source 4
    target 5
    km 256
  ]
  edge [
    source 5
    target 6
    km 280
  ]
  edge [
    source 6
    target 8
    km 253
  ]
  edge [
    source 7
    target 8
    km 356
  ]
  edge [
    source 7
    target 9
    km 243
  ]
  edge [
    source 9
    target 11
    km 335
  ]
  edge [
    source 9
    target 10
    km 218
  ]
  edge [
    source 10
    target 11
    km 341
  ]
]
