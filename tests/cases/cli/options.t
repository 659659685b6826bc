# How options are spelled.

# Short, long, abbreviated and after -W
$ echo a:b | awk -bF: -vx=1 --field-sep : --ass y=2 -W source='{ print $2 x y }'
b12
$ echo 'one two' | awk -W posix_space '{ print $2 }' 2>&1
rawk: warning: -W posix_space is ignored: there is no option --posix_space
two

# New options take no abbreviation from older ones
$ awk --j 1 'BEGIN { print "jobs" }'
jobs

# mawk's spellings
$ awk -W version | cut -d' ' -f1; awk -W interactive 'BEGIN { print 1; print 2 > "/dev/stderr" }' 2>&1
rawk
1
2
$ echo ping | awk -Wi '{ print $1 }'
ping
$ echo pong | awk -W interactive,posix '{ print $1 }'
pong

# Where the program comes from, and where options end
$ echo 'function f() { return 1 }' > a.awk; echo 'BEGIN { print f() }' | awk -f a.awk -f - --
1
$ echo 'BEGIN { print ARGC, ARGV[1], ARGV[2] }' > p; awk -f p -q --what; awk -E p -v x=1; awk -f p -- -F x; awk -W exec=p a b
3 -q --what
3 -v x=1
3 -F x
3 a b
$ awk ''; echo $?
0

# A backslash that an assignment drops gets a warning, as in the program's text
$ awk -v p='C:\Users\q' -v fine='C:\\Users\t' 'BEGIN { print p }' 2>&1
rawk: warning: in the value of p, `\U` stands for a plain `U`; for a backslash, write `\\`
C:Usersq
$ echo 'a.b' | awk -F '\.' '{ print $2, p }' 'p=x\y' 2>&1
rawk: warning: in the value of FS, `\.` stands for a plain `.`; for a backslash, write `\\`
rawk: warning: in the value of p, `\y` stands for a plain `y`; for a backslash, write `\\`
b xy
