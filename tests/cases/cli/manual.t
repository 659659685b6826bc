# --generate.

# The language is in the man page
$ awk --generate man | grep -q -w substr; echo $?
0
