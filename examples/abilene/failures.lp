0.99::up(A,B) :- link(A,B,_).
query(reach(new_york)).
