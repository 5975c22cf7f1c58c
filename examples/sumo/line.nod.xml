<!-- One track with five signals. From S3 it falls by 6 in 1000. -->
<nodes>
    <node id="west" x="0" y="0" z="30"/>
    <node id="S1" x="1500" y="0" z="30" type="rail_signal"/>
    <node id="S2" x="3000" y="0" z="30" type="rail_signal"/>
    <node id="S3" x="4500" y="0" z="30" type="rail_signal"/>
    <node id="S4" x="5500" y="0" z="24" type="rail_signal"/>
    <node id="S5" x="7000" y="0" z="15" type="rail_signal"/>
    <node id="east" x="8500" y="0" z="6"/>
</nodes>
