<!-- Speeds are in m/s: 120 km/h, and 90 on the last edge. -->
<edges>
    <edge id="a" from="west" to="S1" speed="33.33" allow="rail"/>
    <edge id="b" from="S1" to="S2" speed="33.33" allow="rail"/>
    <edge id="c" from="S2" to="S3" speed="33.33" allow="rail"/>
    <edge id="d" from="S3" to="S4" speed="33.33" allow="rail"/>
    <edge id="station" from="S4" to="S5" speed="33.33" allow="rail"/>
    <edge id="f" from="S5" to="east" speed="25" allow="rail"/>
</edges>
