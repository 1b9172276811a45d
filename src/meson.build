sources = []
foreach layer : ['base', 'operator', 'model', 'equilibrium', 'spectrum', 'hopf', 'choice',
    'simulation', 'continuation', 'derivation', 'proof', 'verify', 'sweep', 'report', 'command', 'cli']
  subdir(layer)
endforeach
