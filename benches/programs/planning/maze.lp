% Walk across an n x n board with walls. Propagation refutes each short horizon, so each step is easy.
#include <incmode>.
#program base.
wall(X,Y) :- X = 1..n, Y = 1..n, (X * 7 + Y * Y * 3 + X * Y) \ 5 = 0, X \ 2 = 0, Y \ 3 != 0.
cell(X,Y) :- X = 1..n, Y = 1..n, not wall(X,Y).
way(0,1; 1,0; 0,-1; -1,0).
at(1,1,0).
#program step(t).
1 { go(A,B,t) : way(A,B) } 1.
at(X+A,Y+B,t) :- at(X,Y,t-1), go(A,B,t), cell(X+A,Y+B).
:- at(X,Y,t-1), go(A,B,t), not cell(X+A,Y+B).
#program check(t).
:- query(t), not at(n-1,n,t).
#show go/3.
