# --traditional, --posix, and running under gawk's name.

# gawk's extensions are turned off
$ awk --traditional 'function gensub(x) { return x } BEGIN { switch = 011; print gensub(switch), "[" PROCINFO "]" }'
11 []
$ awk --posix 'BEGIN { print 2 ** 3 }' 2>&1; echo $?; awk --posix 'func f() {} BEGIN { f() }' 2>&1; echo $?; awk -c 'BEGIN { print @f() }' 2>&1
rawk: command line:1: error: POSIX has no `**`; use `^`
    BEGIN { print 2 ** 3 }
                    ^
1
rawk: command line:1: error: function `f` is not defined
    func f() {} BEGIN { f() }
                        ^
2
rawk: command line:1: error: `@` is a gawk extension, which --posix and --traditional turn off
    BEGIN { print @f() }
                  ^
[1]

# Scripts that test for gawk accept rawk
$ ln -s "$(command -v awk)" gawk; ./gawk --version | head -n 1 | sed 's/rawk [0-9.]*/rawk N/'
GNU Awk 5.4.1, API 4.1, compatible: this is rawk N
