{ up(A,B) } :- link(A,B,_).
city(A; B) :- link(A,B,_).
:- city(C), not reach(C).
#show up/2.
