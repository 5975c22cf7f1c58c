<!-- A freight train stands beyond S4 for five minutes, and a regional train follows it. -->
<routes>
    <vType id="merci" vClass="rail" length="400" maxSpeed="25" accel="0.25" decel="0.4" sigma="0" speedDev="0">
        <param key="vialibera.brake" value="freight-p"/>
        <param key="vialibera.braked_percent" value="80"/>
    </vType>
    <vType id="regionale" vClass="rail" length="160" maxSpeed="33.33" accel="0.6" decel="0.7" sigma="0" speedDev="0"/>

    <vehicle id="leader" type="merci" depart="0" departPos="900">
        <route edges="station f"/>
        <stop lane="station_0" endPos="1000" until="300"/>
    </vehicle>
    <vehicle id="follower" type="regionale" depart="0">
        <route edges="a b c d station f"/>
    </vehicle>
</routes>
