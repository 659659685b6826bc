# --from xlsx, which reads xls and ods too. tests/binary_tables/ has xlsb, and large and damaged workbooks.
#file uses xlsx

# --table knows a workbook by its contents, and writes CSV
$ cp "$SAMPLES/book.xlsx" f; awk --table 1 f
Item,Price,Sold,Code
Tea,1234.5,2026-03-01,007
"Pen, blue",0.1,2026-03-02T14:30:00,

# The same cells in each format. The first sheet of the xlsx is hidden, and its dates count from 1904
$ awk --table 1 "$SAMPLES/cells.xlsx"
kind,value,note
number,0.1,"say ""hi"", twice"
digits,"12","two
lines"
yes,true,
no,false,"true"
date,2026-03-01,
stamp,2026-03-02T14:30:05.25,
time,14:30:00,
,,東京
$ awk --table 1 "$SAMPLES/cells.xlsx" > a; for e in xls ods; do awk --table 1 "$SAMPLES/cells.$e" | cmp - a; done

# Each cell has its own type
$ awk --from xlsx '{ printf "%s%s", NR == 1 ? "" : " ", typeof(@"value") } @"value" == false && NR < 6 { no = @"kind" } END { print ";", no }' "$SAMPLES/cells.xlsx"
strnum strnum number|bool number|bool string string string unassigned; no
$ awk --from xlsx --to jsonl 1 "$SAMPLES/cells.xlsx"
{"kind":"number","value":0.1,"note":"say \"hi\", twice"}
{"kind":"digits","value":"12","note":"two\nlines"}
{"kind":"yes","value":true,"note":null}
{"kind":"no","value":false,"note":"true"}
{"kind":"date","value":"2026-03-01","note":null}
{"kind":"stamp","value":"2026-03-02T14:30:05.25","note":null}
{"kind":"time","value":"14:30:00","note":null}
{"kind":null,"value":null,"note":"東京"}

# A sheet is chosen by name or by number, and --skip-lines passes over its first rows
$ awk --table --sheet Stock --skip-lines 1 '{ print @"shelf" }' "$SAMPLES/book.xlsx"
Shelf
4
$ cp "$SAMPLES/cells.xlsx" f; awk --table --sheet other --skip-lines 1 1 f 2>&1
value
36:00:00
(hash)DIV/0!
rawk: f: record 3: warning: the row "x,surplus" has 2 fields, but the header has 1
x,surplus
$ awk --table --sheet 1 1 "$SAMPLES/cells.xlsx"
secret
$ cp "$SAMPLES/book.xlsx" f; awk --table --sheet Nope 1 f 2>&1
rawk: error: cannot read "f": workbook: no sheet is named "Nope"; the sheets are "Sales", "Stock"
[2]
$ awk --from csv --sheet a 1 2>&1 | head -1
rawk: --sheet needs --from xlsx, --from auto or --table

# From a compressed pipe, through getline, and beside other formats
$ gzip < "$SAMPLES/cells.xls" | awk --from xlsx 'END { print NR }'
8
$ awk --from xlsx --skip-lines 1 -v f="$SAMPLES/book.xlsx" 'BEGIN { while ((getline < f) > 0) printf "%s|", @"price"; printf "\n" }'
Price|1234.5|0.1|
$ printf 'item\tn\nTea\t2\n' > a.tsv; awk --from auto 'ARGIND == 1 { price[@"item"] = @"price"; next } { print @"n" * price[@"item"] }' "$SAMPLES/book.xlsx" a.tsv
2469

# Errors
$ cp "$SAMPLES/book.xlsx" f; awk -i inplace --table 1 f 2>&1; cmp f "$SAMPLES/book.xlsx"; ls
rawk: error: cannot edit "f" in place: it would be rewritten as CSV
f
$ head -c 2000 "$SAMPLES/book.xlsx" > f; awk --table 1 f 2>&1
rawk: error: cannot read "f": it ends at byte 2000 without a valid zip directory, so it is truncated or damaged
[2]
$ head -c 2000 "$SAMPLES/cells.xls" > f; awk --table 1 f 2>&1
rawk: error: cannot read "f": workbook: it is damaged, or another kind of Office file (Cfb error: DIFAT refers to sector 8, but sector count is only 3)
[2]
$ printf 'a,b\n' > f; awk --from xlsx 1 f 2>&1
rawk: error: cannot read "f": it is not an xlsx, xlsb, xls or ods workbook
[2]
$ cp "$SAMPLES/cells.ods" f; awk 'END { print "read" }' f 2>&1
rawk: warning: "f" is an ods workbook, not text; --from xlsx reads it
read
#case needs python3
$ seq 9 > n; python3 -m zipfile -c n.zip n; awk --table 1 n.zip 2>&1
rawk: error: cannot read "n.zip": it is a zip archive, but not a workbook; pipe a member of it through `unzip -p`
[2]
