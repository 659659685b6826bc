# Input that trickles in.

# Output is written before every wait
#case skips wine: wine cannot poll a pipe from a Unix process
$ (echo a; while [ ! -s out ]; do sleep 0.01; done; echo b) | awk '{ print }' > out; cat out
a
b
#case skips threads jit-midway: it sleeps for a second
$ mkfifo p; (sleep 1; cat out; echo x > p) & awk 'BEGIN { print "prompt"; getline l < "p" }' > out; wait
prompt

# A separator or a character that is split between reads
$ (printf 'a\r'; sleep 0.05; printf '\nb\303'; sleep 0.05; printf '\251c') | awk -v 'RS=\r?\n|é' '{ print }'
a
b
c

# The first Ctrl-D ends the input
#case needs python3
$ python3 -c "import os, pty, subprocess; m, s = pty.openpty(); os.write(m, b'\4'); subprocess.run(['timeout', '2', 'awk', '--csv', 'END { print NR }'], stdin=s)"
0
