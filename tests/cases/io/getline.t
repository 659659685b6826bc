# getline.

# What each form sets
$ seq 4 | awk 'NR == 1 { getline; print NR, $0; getline x; print NR, $0, x; "echo p q" | getline; print NF, $2; print (getline y < "missing") }'
2 2
3 2 3
2 q
-1
$ echo a | awk 'BEGIN { getline l; r = getline l; print r, l }'
0 a
$ seq 2 > f; awk 'BEGIN { while ((getline) > 0) print NR, FILENAME } ENDFILE { print "end" } END { print $0, (getline) }' f f
1 f
2 f
end
3 f
4 f
end
2 0

# A file that cannot be read
$ awk 'BEGIN { print (getline < "nope"), ERRNO, PROCINFO["errno"]; print (getline < "/"), ERRNO }'
-1 No such file or directory 2
-1 Is a directory

# Timeouts
$ awk 'BEGIN { c = "sleep 1"; PROCINFO[c, "READ_TIMEOUT"] = 20; print (c | getline), ERRNO }'
-1 Connection timed out
#case skips threads jit-midway: it sleeps for a second
#case skips wine: wine cannot poll a pipe from a Unix process
$ (echo a; sleep 1) | awk 'BEGIN { PROCINFO["-", "READ_TIMEOUT"] = 300; while ((r = getline) > 0) print; print r, ERRNO }'
a
-1 Connection timed out
#case skips threads jit-midway: it sleeps for a second
#case skips windows: its commands are for sh
$ GAWK_READ_TIMEOUT=100 awk 'BEGIN { print ("sleep 1; echo late" | getline reply) }' 2>&1
-1
