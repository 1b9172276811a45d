<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="m" conversionFactor="k">
<listOfFunctionDefinitions><functionDefinition id="f">
<math xmlns="http://www.w3.org/1998/Math/MathML"><lambda><bvar><ci>u</ci></bvar>
<piecewise><piece><ci>u</ci><apply><lt/><ci>u</ci><cn type="e-notation">1<sep/>2</cn></apply></piece>
<otherwise><cn type="rational">1<sep/>2</cn></otherwise></piecewise></lambda></math>
</functionDefinition></listOfFunctionDefinitions>
<listOfCompartments><compartment id="V" size="2" constant="false"/></listOfCompartments>
<listOfSpecies><species id="x" compartment="V" initialAmount="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/></listOfSpecies>
<listOfParameters><parameter id="k" value="1" constant="true"/><parameter id="t" constant="true"/></listOfParameters>
<listOfInitialAssignments><initialAssignment symbol="t">
<math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><ci>x</ci><ci>k</ci></apply></math>
</initialAssignment></listOfInitialAssignments>
<listOfRules><rateRule variable="V">
<math xmlns="http://www.w3.org/1998/Math/MathML"><csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol></math>
</rateRule></listOfRules>
<listOfReactions><reaction id="r" reversible="false">
<listOfReactants><speciesReference id="n" species="x" stoichiometry="2" constant="true"/></listOfReactants>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k</ci>
<apply><csymbol definitionURL="http://www.sbml.org/sbml/symbols/delay">d</csymbol><apply><ci>f</ci><ci>x</ci></apply><ci>t</ci></apply></apply></math>
<listOfLocalParameters><localParameter id="k" value="3"/></listOfLocalParameters></kineticLaw>
</reaction></listOfReactions>
</model>
</sbml>
