<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
  <model name="Delayed decay">
    <listOfCompartments>
      <compartment id="V" size="0.5"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="x" compartment="V" initialConcentration="1.5"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" value="0.25"/>
      <parameter id="tau" value="1"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="decay">
        <listOfReactants>
          <speciesReference species="x">
            <stoichiometryMath>
              <math xmlns="http://www.w3.org/1998/Math/MathML"><ci> k </ci></math>
            </stoichiometryMath>
          </speciesReference>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <csymbol definitionURL="http://www.sbml.org/sbml/symbols/delay"> delay </csymbol>
              <ci> x </ci>
              <ci> tau </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
