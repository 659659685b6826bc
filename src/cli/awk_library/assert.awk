# Ends the run with status 1 and a message unless `holds` is true. Later END rules do not run.
function assert(holds, message) {
    if (holds)
        return
    print FILENAME ":" FNR ": assertion failed: " message > "/dev/stderr"
    exit _assert_failed = 1
}

END { if (_assert_failed) exit 1 }
