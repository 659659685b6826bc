# `strptime` and the `json::` functions run in workers, with the results of one thread.

$ awk --explain -l json -l time '{ json::from_json($0, a); a["t"] = strptime(a["day"], "%F"); print json::to_json(a) }'
parallel
$ seq 3000 | sed 's/.*/{"n":&,"day":"2024-03-10"}/' > f; RAWK_CHUNK_SIZE=500 RAWK_THREAD_TIMES=1 awk -j2 -l json -l time '{ json::from_json($0, a); a["t"] = strptime(a["day"], "%F"); print json::to_json(a) }' f 2>&1 >/dev/null | grep -q 'in chunks' && echo started
started

# END sees the last record's array, with its lists and the order of its keys
$ seq 3000 | sed 's/.*/{"b":[&,{"2":[],"1":{}}],"7":null}/' > f; for j in 1 3; do RAWK_CHUNK_SIZE=500 awk -j$j -l json '{ json::from_json($0, a); s += a["b"][1]; print json::to_json(a["b"]) } END { print s, json::to_json(a) }' f > out$j; done; cmp out1 out3 && tail -n 2 out3
[3000,{"2":[],"1":{}}]
4501500 {"b":[3000,{"2":[],"1":{}}],"7":null}

# An array that is nested too deeply to leave a worker
$ awk 'BEGIN { for (i = 0; i < 40; i++) { l = l "["; r = r "]" }; for (i = 1; i <= 300; i++) print l i r }' > f; RAWK_CHUNK_SIZE=500 awk -j3 -l json '{ json::from_json($0, a) } END { print json::to_json(a) == $0 }' f
1

# A failure sets ERRNO for the later records, and for END
$ seq 3000 | sed 's/.*/[&]/; 1500s/]//; 2500s/.*/7/' > f; RAWK_CHUNK_SIZE=500 awk -j3 -l json '{ ok += json::from_json($0, a); n[ERRNO]++ } END { print ok; for (e in n) print n[e], "<" e ">" }' f
2998
1499 <>
1000 <the text ends before its JSON does>
501 <the text is not a JSON object>
$ seq 3000 | sed 's/.*/[&]/; 1500s/]//' > f; RAWK_CHUNK_SIZE=500 awk -j3 -l json 'NR == 1 { PROCINFO["errno"] = 9 } { ok += json::from_json($0, a) } END { print ok, PROCINFO["errno"] }' f
2999 0
$ seq 3000 | sed 's/.*/[&]/; 1500s/]//' > f; RAWK_CHUNK_SIZE=500 awk -j3 -l json -dvars '{ json::from_json($0, a) }' f; grep ERRNO vars
ERRNO: "the text ends before its JSON does"
$ seq 3000 | sed 's/.*/[&]/; 0~3s/]//' > f; RAWK_CHUNK_SIZE=500 awk -j3 -l json '{ ok += json::from_json($0, a); s += length(a) } END { print ok, s }' f
2000 2000

# JIT code does not take ERRNO for the number that it was
$ awk -l json 'BEGIN { ERRNO = 0; for (i = 1; i <= 3000; i++) { json::from_json(i < 3000 ? "[]" : "7", a); e = ERRNO }; print e }'
the text is not a JSON object

# The warning about invalid UTF-8 comes once
$ { seq 2000; printf '\377\n'; seq 2000; printf '\377\n'; } > f; RAWK_CHUNK_SIZE=500 awk -j3 -l json '{ split($0, a); n += length(json::to_json(a)) } END { print n }' f 2>&1
rawk: warning: text that is not valid UTF-8 is written to JSON with U+FFFD for the invalid bytes; name the input's encoding, as in --encoding windows-1252
37804

# `to_json` sees an element that an earlier record created by reading it
$ seq 3000 > f; for j in 1 3; do RAWK_CHUNK_SIZE=500 awk -j$j -l json 'BEGIN { t[0] = 1 } { x = t[int($1 / 1000)]; n[json::to_json(t)]++ } END { for (k in n) print k, n[k] }' f > out$j; done; cmp out1 out3 && cat out3
{"0":1} 999
{"0":1,"1":null} 1000
{"0":1,"1":null,"2":null} 1000
{"0":1,"1":null,"2":null,"3":null} 1

# A worker has the zone that BEGIN set
$ yes 2024-03-10 | head -n 3000 > f; RAWK_CHUNK_SIZE=500 awk -j3 -l time 'BEGIN { ENVIRON["TZ"] = "Asia/Tokyo" } { n[strptime($1, "%F")]++ } END { for (t in n) print t, n[t] }' f
1709996400 3000
