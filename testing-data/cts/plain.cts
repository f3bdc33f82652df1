Contour Tree Save File
Max: 2
Min: 3
Simple: 2
Bifurcation: 1
Junction: 2
Max Nodes:
7 6 6
8 5 7
Min Nodes:
0 3 1
1 5 2
2 5 3
Simple Nodes:
3 5 0 1
6 7 5 6
Junction Nodes:
5 5 4 3 1 1 2
5 5 5 5 4 2 3
Bifurcation Nodes:
5 6 6 8 7 5 5
Seed Cells:
-1 1 0 3 0 2 -1 2 1 5 1 0
Volumes:
-1 3 0.5 -1 5 3 -1 6 0.25 -1 7 2 -1 8 4
Zeros:
0 1
