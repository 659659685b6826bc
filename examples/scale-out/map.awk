# Reads part of a log, and prints "status requests bytes" for that part.
{ requests[$4]++; bytes[$4] += $5 }
END { for (status in requests) print status, requests[status], bytes[status] }
