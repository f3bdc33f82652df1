Contour Tree Save File
Max: 2
Min: 3
Simple: 0
Bifurcation: 1
Junction: 2
Max Nodes:
7 5 3
8 5 4
Min Nodes:
0 5 0
1 5 1
2 5 2
Simple Nodes:
Junction Nodes:
5 5 5 0 0 1 1
5 5 6 5 5 2 2
Bifurcation Nodes:
5 7 3 8 4 5 6
Seed Cells:

Volumes:
-1 0 0 -1 1 0 -1 2 0 -1 5 3.5 -1 7 2.25 -1 8 4
Zeros:

Node Order:
0 1 2 5 7 8
Node Values:
0 10 20 50 70 80
Node Positions:
0 0 0 0.5 0 0 1 0 0 1 1 0 0.5 2 0 1 2 0
Node Types:
0 0 0 1 2 2
Contour Volumes:
1.5 1 1 2.25 4
Contour Regular Vertices:
1 0 0 1 0
End:
