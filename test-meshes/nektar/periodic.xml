<?xml version="1.0" ?>
<NEKTAR>
<GEOMETRY DIM="2" SPACE="2">
<VERTEX XSCALE="2*PI">
<V ID="25">2.0 2.0 0.0</V>
<V ID="22">2.0 1.0 0.0</V>
<V ID="19">2.0 0.0 0.0</V>
<V ID="16">0.0 2.0 0.0</V>
<V ID="13">1.0 2.0 0.0</V>
<V ID="10">0.0 1.0 0.0</V>
<V ID="7">1.0 1.0 0.0</V>
<V ID="4">1.0 0.0 0.0</V>
<V ID="1">0.0 0.0 0.0</V>
</VERTEX>
<EDGE>
<E ID="0">4 1</E>
<E ID="2">4 7</E>
<E ID="4">7 10</E>
<E ID="6">1 10</E>
<E ID="8">7 13</E>
<E ID="10">13 16</E>
<E ID="12">10 16</E>
<E ID="14">4 19</E>
<E ID="16">19 22</E>
<E ID="18">7 22</E>
<E ID="20">22 25</E>
<E ID="22">25 13</E>
</EDGE>
<ELEMENT>
<Q ID="0">0 2 4 6</Q>
<Q ID="1">4 8 10 12</Q>
<Q ID="2">14 16 18 2</Q>
<Q ID="3">18 20 22 8</Q>
</ELEMENT>
<CURVED>
</CURVED>
<COMPOSITE>
<C ID="0"> Q[0] </C>
<C ID="1"> Q[1] </C>
<C ID="2"> Q[2] </C>
<C ID="3"> Q[3] </C>
<C ID="10" NAME="side 0"> E[6,12] </C><C ID="11" NAME="side 2"> E[16,20] </C></COMPOSITE>
<DOMAIN> C[0-3] </DOMAIN>
</GEOMETRY>
<CONDITIONS><BOUNDARYREGIONS><B ID="0"> C[10] </B><B ID="1"> C[11] </B></BOUNDARYREGIONS><BOUNDARYCONDITIONS><REGION REF="0"><P VAR="u" VALUE="[1]"/></REGION></BOUNDARYCONDITIONS></CONDITIONS></NEKTAR>
