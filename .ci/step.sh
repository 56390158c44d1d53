# step NAME COMMAND...: runs the command, and prints how long it took.
step() {
    local name=$1 began=$SECONDS
    shift
    echo "==> $name"
    "$@"
    echo "<== $name: $((SECONDS - began)) s"
}
