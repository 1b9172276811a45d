sources += files(run_command('sh', '-c', 'ls *.c read/*.c', check: true).stdout().split())
