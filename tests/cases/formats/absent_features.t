# A build without a Cargo feature refuses its format, and says why.

#case lacks parquet
$ cp "$SAMPLES/trips.parquet" f; awk --table 1 f 2>&1
rawk: error: cannot read "f": this rawk was built without the Cargo feature `parquet`
[2]
#case lacks xlsx
$ cp "$SAMPLES/book.xlsx" f; awk --from xlsx 1 f 2>&1
rawk: error: cannot read "f": this rawk was built without the Cargo feature `xlsx`
[2]
