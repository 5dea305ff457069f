graph [
  directed 1
  node [ id 1 lon 8.5 lat 47.3 ]
  node [ id 2 lon 8.5 lat 47.4 ]
  node [ id 3 lon 8.6 lat 47.3 ]
  node [ id 4 lon 8.6 lat 47.4 ]
  edge [ source 1 target 2 dist 1 ]
  edge [ source 2 target 4 dist 1 ]
  edge [ source 1 target 3 dist 2 ]
  edge [ source 3 target 4 dist 2 ]
  edge [ source 1 target 4 dist 9 ]
]
