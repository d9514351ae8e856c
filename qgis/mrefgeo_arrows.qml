<!DOCTYPE qgis>
<!-- For mrefgeo_velocity_arrows and mrefgeo_shift_arrows: a line with a head, coloured by length_mm. -->
<qgis version="3.22" styleCategories="Symbology">
  <renderer-v2 type="singleSymbol">
    <symbols>
      <symbol name="0" type="line" alpha="1">
        <layer class="ArrowLine" enabled="1">
          <Option type="Map">
            <Option name="arrow_start_width" type="QString" value="0.35"/>
            <Option name="arrow_width" type="QString" value="0.35"/>
            <Option name="head_length" type="QString" value="1.4"/>
            <Option name="head_thickness" type="QString" value="0.6"/>
            <Option name="is_curved" type="QString" value="0"/>
          </Option>
          <symbol name="@0@0" type="fill" alpha="1">
            <layer class="SimpleFill" enabled="1">
              <Option type="Map">
                <Option name="color" type="QString" value="40,150,110,255"/>
                <Option name="outline_style" type="QString" value="no"/>
              </Option>
              <data_defined_properties>
                <Option type="Map">
                  <Option name="properties" type="Map">
                    <Option name="fillColor" type="Map">
                      <Option name="active" type="bool" value="true"/>
                      <Option name="type" type="int" value="3"/>
                      <Option name="expression" type="QString" value="CASE WHEN length_mm &lt; 10 THEN '70,130,180' WHEN length_mm &lt; 15 THEN '40,150,110' WHEN length_mm &lt; 25 THEN '230,150,20' WHEN length_mm &lt; 100 THEN '210,60,40' ELSE '120,40,130' END"/>
                    </Option>
                  </Option>
                  <Option name="type" type="QString" value="collection"/>
                </Option>
              </data_defined_properties>
            </layer>
          </symbol>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <layerGeometryType>1</layerGeometryType>
</qgis>
