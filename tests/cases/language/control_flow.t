# Patterns, switch, next and exit.

# Range patterns
$ seq 6 | awk 'NR == 2, NR == 3; /5/, /5/ { print "one", $0 }'
2
3
one 5

# switch
$ seq 4 | awk '{ switch ($1) { case 1: print "one"; break; case /[23]/: printf "low "; default: print "other" } }'
one
low other
low other
other
$ awk 'BEGIN { switch ("b") { case "a": case "b": s = s 1; default: s = s 2; case -1: s = s 3; break; case 4: s = s 4 } print s }'
123
$ awk 'BEGIN { for (i = 0; i < 4; i++) { switch (i) { case 1: continue; case 2: break; default: s = s "d" } s = s i } print s }'
d02d3

# exit runs END, and sets the status
$ seq 3 | awk 'function skip() { next } NR == 1 { skip() } { print; exit 4 } END { print "end" }'
2
end
[4]
$ seq 3 > f; awk '{ exit 3 } ENDFILE { print "no" } END { print $0; exit }' f
1
[3]
$ awk 'BEGIN { exit 1 } END { print "end"; exit 258 }'
end
[2]
