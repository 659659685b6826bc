# Requests and bytes for each HTTP status.
{ requests[$4]++; bytes[$4] += $5 }

END {
    for (status in requests)
        printf "%s %d requests %7d bytes\n", status, requests[status], bytes[status]
}
