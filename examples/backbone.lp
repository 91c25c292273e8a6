% How likely is it that Lisbon reaches the other cities of a backbone network, whose links fail independently?
% The map and the figures are made up.
%
%   tocsat query examples/backbone.lp
%   tocsat query examples/backbone.lp --given 'not up(paris,frankfurt)'
land(lisbon,madrid). land(madrid,bordeaux). land(madrid,barcelona). land(barcelona,lyon).
land(bordeaux,paris). land(paris,lyon). land(paris,brussels). land(paris,frankfurt).
land(brussels,amsterdam). land(amsterdam,hamburg). land(hamburg,berlin). land(hamburg,frankfurt).
land(frankfurt,munich). land(lyon,zurich). land(zurich,milan). land(zurich,frankfurt).
land(milan,munich). land(milan,rome). land(munich,vienna). land(vienna,prague).
land(prague,berlin). land(berlin,warsaw). land(vienna,budapest). land(budapest,warsaw).
sea(lisbon,london). sea(london,amsterdam). sea(london,paris). sea(barcelona,rome). sea(rome,athens).

0.99::up(A,B) :- land(A,B).
0.95::up(A,B) :- sea(A,B).

reach(lisbon).
reach(B) :- reach(A), up(A,B).
reach(A) :- reach(B), up(A,B).

query(reach(athens)).
query(reach(warsaw)).
