#minimize { Km,A,B : up(A,B), link(A,B,Km) }.
