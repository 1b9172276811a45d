sources = []
foreach layer : ['base', 'model', 'steady', 'spectrum', 'hopf', 'choice', 'trajectory', 'continuation',
    'proof', 'sweep', 'report', 'command', 'cli']
  subdir(layer)
endforeach
