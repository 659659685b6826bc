# --trim drops the spaces around cells, and a warning names it where they change a result.

# Cells and names lose the spaces outside their quotes
$ printf 'id, town\n1, Ulm \n2, Bonn\n' | awk --table --trim '@"town" == "Ulm" { print @"id" }'
id
1
$ printf ' id , "the, town" \n 1 , " Ulm, " \n2,  \n3,Bad Ems\n' | awk --table --trim 1
id,"the, town"
1," Ulm, "
2,
3,Bad Ems
$ printf 'id ; town\n1 ; Ulm\n' | awk --csv -H --trim '{ print "<" FIELDS[1] "><" FIELDS[2] "><" $1 "><" $2 "><" $0 ">" }'
<id><town><1><Ulm><1;Ulm>
$ printf 'id , town\r\n1 , Ulm\r\n2 , Bonn\r\n' > f; awk -i inplace --table --trim '{ @"id"++; print }' f; tr '\r' '~' < f
id,town~
2,Ulm~
3,Bonn~
$ printf 'id, town\n1, Ulm\n' > f; awk --csv -H --trim 'BEGIN { while ((getline < "f") > 0) print "<" @"town" ">" }'
<town>
<Ulm>

# Any way of splitting can be trimmed
$ printf 'id | town\n1  | Ulm \n' | awk -H -F '|' --trim '{ print "<" @"id" "><" @"town" "><" $0 ">" }'
<1><Ulm><1|Ulm>
$ printf 'id | town\n1  : Ulm \n' | awk -H -F '[|:]' --trim '{ print "<" @"id" "><" @"town" "><" FIELDS[2] ">" }'
<1><Ulm><town>
$ printf 'id  town    n\n 1  Bad Ems 2\n 2          3\n' | awk -H -v FIELDWIDTHS='4 8 1' --trim '{ print "<" @"id" "><" @"town" "><" @"n" ">" }'
<1><Bad Ems><2>
<2><><3>

# Warnings still give the row's line
$ printf 'a, b\n1, 2\n1, x\n1, 2, 3\n' > f; awk --csv -H --trim '{ s += @"b" }' f 2>&1
rawk: f:3: warning: "x" in column "b" is not a plain number, and counts as 0; pass over such values with a test like ~ /[0-9]/
rawk: f:4: warning: the row "1,2,3" has 3 fields, but the header has 2

# Spaces after every separator get one warning, if the program depends on a padded cell's text
$ printf 'id, town\n1, Ulm\n2, Bonn\n' > f; awk --csv -H '@"town" == "Ulm"' f f 2>&1
rawk: f:2: warning: a space follows every separator, so column "town" holds " Ulm"; drop such spaces with --trim
$ printf 'id, town\n1, Ulm\n' > f; for p in '{ n[$2]++ }' '@"town" ~ /^U/' '{ t = @"town" } t == want' 'length(@"town") == 3' 'tolower(@"town") == "ulm"'; do awk --csv -H "$p" f 2>&1; done | uniq -c | tr -s ' '
 5 rawk: f:2: warning: a space follows every separator, so column "town" holds " Ulm"; drop such spaces with --trim
$ { echo 'id, town'; seq 30 | sed 's/$/, "x"/'; echo '31, Ulm'; } > f; awk --csv -H '@"town" == "Ulm"' f 2>&1
rawk: f:32: warning: a space follows every separator, so column "town" holds " Ulm"; drop such spaces with --trim

# They get none where they change nothing
$ printf 'id, town, n\na, Ulm, 2\n' | awk --csv -H -v least=1 '@"id" == "a" && @"n" == 2 && @"n" > least && @"town" ~ /Ulm/ { s += @"n"; print }' 2>&1
a, Ulm, 2
$ printf 'id, town\n1, "Ulm"\n2, " Ems"\n' | awk --csv -H '@"town" == "Ulm" { print @"id" }' 2>&1
1

# `getline var` gets the text that `$0` would have, from the main input, a file or a command
$ printf 'a, b\n1, 2\n 3 , " x "\n' | awk --csv -H --trim '{ getline r; print "<" r ">" }'
<3," x ">
#case skips windows: its commands are for sh
$ printf 'a; b\n1; 2\n3 ; 4\n5; 6\n' > f; awk --csv -H --trim 'BEGIN { while ((getline r < "f") > 0) printf "<%s>", r; while (("cat f" | getline t[1]) > 0) printf "[%s]", t[1]; print "" }'
<a;b><1;2><3;4><5;6>[a;b][1;2][3;4][5;6]
$ printf 'a| b\n1| 2\n3 | 4\n5| 6\n' > f; awk -H -F'|' --trim 'BEGIN { while ((getline r < "f") > 0) printf "<%s>", r; print "" }'
<a|b><1|2><3|4><5|6>
