#const last = 6.
node(1..last). start(1).
edge(1,2). edge(2,3). edge(4,5). edge(5,4). edge(5,6).
reach(X) :- start(X).
reach(Y) :- reach(X), edge(X,Y).
many :- #count{ X : reach(X) } >= 2, not none.
{ pick(X) : reach(X) } = 1.
all :- pick(X) : start(X).
#show pick/1.
