% The Abilene network, as the Internet Topology Zoo records it. Each link has its length in km.
link(seattle,sunnyvale,1139).  link(seattle,denver,1642).    link(sunnyvale,denver,1504).
link(sunnyvale,la,503).        link(la,houston,2207).        link(denver,kansas,892).
link(kansas,houston,1042).     link(kansas,indy,731).        link(houston,atlanta,1128).
link(atlanta,indy,688).        link(indy,chicago,263).       link(atlanta,washington,872).
link(chicago,new_york,1146).   link(washington,new_york,329).

reach(seattle).
reach(B) :- reach(A), up(A,B).
reach(A) :- reach(B), up(A,B).
