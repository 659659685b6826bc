//! `/inet` connections, with rawk as the client and as the server.
//!
//! Every test talks only to the loopback address, on a port that the system has just given it. Where rawk must bind the
//! port itself, the test releases it first, and holds [`PORTS`] so that no other test is given it in the meantime.

use std::io::{ErrorKind, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream, UdpSocket};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::{Duration, Instant};

/// How long a test waits for rawk before it fails.
const PATIENCE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(5);

/// Held by each test from start to end.
static PORTS: Mutex<()> = Mutex::new(());

fn take_turn() -> MutexGuard<'static, ()> {
    PORTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A running rawk, which is killed if its test fails.
struct Rawk(Child);

impl Drop for Rawk {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Rawk {
    /// Starts rawk with `name` in the variable `s`.
    fn start(name: &str, arguments: &[&str], environment: &[(&str, &str)]) -> Rawk {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rawk"));
        command.args(["-v", &format!("s={name}")]).args(arguments).env("LC_ALL", "C");
        command.envs(environment.iter().copied());
        Rawk(command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    /// Waits for the end. Returns the output, then the first line of any message, then any status other than 0.
    fn transcript(mut self) -> String {
        let status = eventually(|| self.0.try_wait().unwrap());
        let mut text = read_all(self.0.stdout.take().unwrap());
        text.extend(read_all(self.0.stderr.take().unwrap()).split_inclusive('\n').next());
        if !status.success() {
            text += &format!("[{}]", status.code().unwrap());
        }
        text
    }
}

fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < PATIENCE, "rawk took too long");
        sleep(POLL);
    }
}

fn read_all(mut source: impl Read) -> String {
    let mut text = String::new();
    source.read_to_string(&mut text).unwrap();
    text
}

fn expect(stream: &mut impl Read, expected: &str) {
    let mut bytes = vec![0; expected.len()];
    stream.read_exact(&mut bytes).unwrap();
    assert_eq!(String::from_utf8_lossy(&bytes), expected);
}

/// A TCP server for rawk to connect to.
struct Server {
    listener: TcpListener,
    port: u16,
}

impl Server {
    fn at(address: &str) -> std::io::Result<Server> {
        let listener = TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        Ok(Server { port: listener.local_addr()?.port(), listener })
    }

    fn new() -> Server {
        Server::at("127.0.0.1:0").unwrap()
    }

    fn name(&self) -> String {
        client_name(self.port)
    }

    fn accept(&self) -> TcpStream {
        let (stream, _) = eventually(|| self.listener.accept().ok());
        stream.set_nonblocking(false).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream
    }

    fn assert_no_client(&self) {
        assert_eq!(self.listener.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
    }
}

fn client_name(port: u16) -> String {
    format!("/inet/tcp/0/127.0.0.1/{port}")
}

fn released_port() -> u16 {
    Server::new().port
}

fn udp_socket() -> (UdpSocket, u16) {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let port = socket.local_addr().unwrap().port();
    (socket, port)
}

fn datagram(socket: &UdpSocket) -> (String, std::net::SocketAddr) {
    let mut buffer = vec![0; 1 << 16];
    let (len, sender) = socket.recv_from(&mut buffer).unwrap();
    (String::from_utf8_lossy(&buffer[..len]).into(), sender)
}

#[test]
fn a_client_converses_with_a_server() {
    let _turn = take_turn();
    let server = Server::new();
    let program = r#"BEGIN { for (i = 1; i <= 2; i++) { print "ask", i |& s; s |& getline; print $2 }
                             print (s |& getline), close(s), close(s) }"#;
    for prefix in ["/inet/tcp/0/127.0.0.1", "/inet4/tcp/0/127.0.0.1", "/inet4/tcp/0/localhost"] {
        for jit in ["0", "9999"] {
            let rawk = Rawk::start(&format!("{prefix}/{}", server.port), &[program], &[("RAWK_NATIVE_AFTER", jit)]);
            let mut client = server.accept();
            expect(&mut client, "ask 1\n");
            client.write_all(b"answer one\n").unwrap();
            expect(&mut client, "ask 2\n");
            client.write_all(b"answer two").unwrap();
            client.shutdown(Shutdown::Write).unwrap();
            assert_eq!(rawk.transcript(), "one\ntwo\n0 0 -1\n");
        }
    }
}

#[test]
fn inet6_uses_only_ipv6() {
    let _turn = take_turn();
    let program = "BEGIN { print (s |& getline line), line ERRNO }";
    let server = Server::new();
    let rawk = Rawk::start(&format!("/inet6/tcp/0/127.0.0.1/{}", server.port), &[program], &[]);
    assert_eq!(rawk.transcript(), "-1 \"127.0.0.1\" has no address of that version of IP\n");
    server.assert_no_client();

    // The machine may have IPv6 turned off.
    let Ok(server) = Server::at("[::1]:0") else { return };
    for prefix in ["/inet6", "/inet"] {
        let rawk = Rawk::start(&format!("{prefix}/tcp/0/::1/{}", server.port), &[program], &[]);
        server.accept().write_all(b"six\n").unwrap();
        assert_eq!(rawk.transcript(), "1 six\n");
    }
}

#[test]
fn each_half_closes_alone() {
    let _turn = take_turn();
    let server = Server::new();
    let program = r#"BEGIN { print "all" |& s; print close(s, "to"); s |& getline; print; print "more" |& s }"#;
    let rawk = Rawk::start(&server.name(), &[program], &[]);
    let mut client = server.accept();
    assert_eq!(read_all(&mut client), "all\n");
    client.write_all(b"thanks\n").unwrap();
    let error = format!("cannot write to {:?}: that end of the connection is closed", server.name());
    assert_eq!(rawk.transcript(), format!("0\nthanks\nrawk: command line:1: error: {error}\n[2]"));

    let program = r#"BEGIN { print 1 |& s; close(s, "from"); print 2 |& s; print close(s, "to"), close(s) }"#;
    let rawk = Rawk::start(&server.name(), &[program], &[]);
    assert_eq!(read_all(server.accept()), "1\n2\n");
    assert_eq!(rawk.transcript(), "0 -1\n");
}

#[test]
fn a_connection_is_a_file_too() {
    let _turn = take_turn();
    let server = Server::new();
    let name = server.name();
    let rawk = Rawk::start(&name, &["BEGIN { while ((getline line < s) > 0) print line; print close(s) }"], &[]);
    server.accept().write_all(b"a\nb").unwrap();
    assert_eq!(rawk.transcript(), "a\nb\n0\n");

    let rawk = Rawk::start(&name, &["BEGIN { print 1 > s; print 2 >> s }"], &[]);
    assert_eq!(read_all(server.accept()), "1\n2\n");
    assert_eq!(rawk.transcript(), "");

    for options in ["-j1", "--union"] {
        let rawk = Rawk::start(&name, &[options, "--table", r#"{ print @"b", own = FILENAME == s }"#, &name], &[]);
        server.accept().write_all(b"a;b\n1;2\n").unwrap();
        assert_eq!(rawk.transcript(), "b;own\n2;1\n");
    }
}

#[test]
fn threads_read_and_write_connections_in_order() {
    let _turn = take_turn();
    let (source, sink) = (Server::new(), Server::new());
    let lines = |factor: u64| (1..=200_000).map(|number| format!("{}\n", number * factor)).collect::<String>();
    let arguments = ["-j3", "{ sum += $1; print 2 * $1 > s } END { print sum }", &source.name()];
    let rawk = Rawk::start(&sink.name(), &arguments, &[("RAWK_CHUNK_SIZE", "5000")]);
    std::thread::scope(|scope| {
        scope.spawn(|| source.accept().write_all(lines(1).as_bytes()).unwrap());
        assert!(read_all(sink.accept()) == lines(2));
    });
    assert_eq!(rawk.transcript(), "20000100000\n");
}

#[test]
fn a_server_takes_one_client_after_another() {
    let _turn = take_turn();
    let program = "BEGIN { for (i = 1; i <= 3; i++) { s |& getline; print i, toupper($0) |& s; close(s) } }";
    for prefix in ["/inet", "/inet4"] {
        let port = released_port();
        let rawk = Rawk::start(&format!("{prefix}/tcp/{port}/0/0"), &[program], &[]);
        for number in 1..=3 {
            let mut server = eventually(|| TcpStream::connect(("127.0.0.1", port)).ok());
            server.set_read_timeout(Some(PATIENCE)).unwrap();
            server.write_all(b"ping\n").unwrap();
            assert_eq!(read_all(server), format!("{number} PING\n"));
        }
        assert_eq!(rawk.transcript(), "");
    }
}

#[test]
fn a_client_retries_until_its_server_has_started() {
    let _turn = take_turn();
    let port = released_port();
    let program = r#"BEGIN { print "waiting"; print "ping" |& s; s |& getline reply; print reply }"#;
    let mut client =
        Rawk::start(&client_name(port), &[program], &[("GAWK_SOCK_RETRIES", "0"), ("GAWK_MSEC_SLEEP", "50")]);
    // Output is flushed before the wait.
    expect(client.0.stdout.as_mut().unwrap(), "waiting\n");
    sleep(Duration::from_millis(100));
    let server =
        Rawk::start(&format!("/inet4/tcp/{port}/0/0"), &["BEGIN { s |& getline; print toupper($0) |& s }"], &[]);
    assert_eq!((client.transcript(), server.transcript()), ("PING\n".into(), String::new()));
}

#[test]
fn a_failure_to_connect_is_fatal_only_to_print() {
    let _turn = take_turn();
    let name = client_name(released_port());
    let run = |arguments: &[&str]| Rawk::start(&name, arguments, &[("GAWK_SOCK_RETRIES", "1")]).transcript();
    assert_eq!(run(&["BEGIN { print (s |& getline), (getline < s), ERRNO }"]), "-1 -1 Connection refused\n");
    assert_eq!(run(&[r#"BEGIN { PROCINFO[s, "NONFATAL"]; print 1 |& s; print ERRNO }"#]), "Connection refused\n");
    let error = format!("rawk: command line:1: error: cannot write to {name:?}: Connection refused\n[2]");
    assert_eq!(run(&["BEGIN { print 1 |& s }"]), error);
    assert_eq!(run(&["1", &name]), format!("rawk: error: cannot open {name:?}: Connection refused\n[2]"));

    let start = Instant::now();
    let retries = [("GAWK_SOCK_RETRIES", "3"), ("GAWK_MSEC_SLEEP", "150")];
    assert_eq!(Rawk::start(&name, &["BEGIN { print (s |& getline) }"], &retries).transcript(), "-1\n");
    assert!(start.elapsed() >= Duration::from_millis(300));
}

#[test]
fn a_port_that_cannot_be_used_sets_errno() {
    let _turn = take_turn();
    let server = Server::new();
    let errno = |name: &str| Rawk::start(name, &["BEGIN { print (s |& getline), ERRNO }"], &[]).transcript();
    assert_eq!(errno(&format!("/inet4/tcp/{}/0/0", server.port)), "-1 Address already in use\n");
    assert_eq!(
        errno("/inet/tcp/0/127.0.0.1/no-such-service"),
        "-1 \"no-such-service\" is not a port or a known service\n"
    );
    assert_eq!(errno("/inet/tcp/0/0/0"), "-1 a server needs a local port other than 0\n");
}

#[test]
fn a_client_can_choose_its_own_port() {
    let _turn = take_turn();
    let server = Server::new();
    let local_port = released_port();
    let rawk =
        Rawk::start(&format!("/inet/tcp/{local_port}/127.0.0.1/{}", server.port), &["BEGIN { s |& getline }"], &[]);
    assert_eq!(server.accept().peer_addr().unwrap().port(), local_port);
    assert_eq!(rawk.transcript(), "");
}

#[test]
fn a_read_times_out_and_can_be_retried() {
    let _turn = take_turn();
    let server = Server::new();
    let program = "BEGIN { print (s |& getline), ERRNO }";
    let rawk = Rawk::start(&server.name(), &[program], &[("GAWK_READ_TIMEOUT", "30")]);
    let _silent = server.accept();
    assert_eq!(rawk.transcript(), "-1 Connection timed out\n");

    // No part of a record is lost to a timeout.
    let program = r#"BEGIN { PROCINFO[s, "READ_TIMEOUT"] = 30; PROCINFO[s, "RETRY"] = 1
                             while ((status = (s |& getline)) == -2) print "late" |& s; print status, $0 }"#;
    let rawk = Rawk::start(&server.name(), &[program], &[]);
    let mut client = server.accept();
    client.write_all(b"par").unwrap();
    expect(&mut client, "late\nlate\n");
    client.write_all(b"tial\n").unwrap();
    assert_eq!(rawk.transcript(), "1 partial\n");
}

#[test]
fn writing_to_a_peer_that_has_gone_is_an_error() {
    let _turn = take_turn();
    let server = Server::new();
    let run = |program: &str| {
        let rawk = Rawk::start(&server.name(), &[program], &[]);
        drop(server.accept());
        rawk.transcript()
    };
    let error = format!("rawk: command line:1: error: cannot write to {:?}: Broken pipe\n[2]", server.name());
    assert_eq!(run("BEGIN { s |& getline; while (1) print 1 |& s }"), error);
    // gawk never sets ERRNO here.
    let program = r#"BEGIN { PROCINFO["NONFATAL"]; s |& getline; while (ERRNO == "") print 1 |& s; print ERRNO }"#;
    assert_eq!(run(program), "Broken pipe\n");
}

#[test]
fn with_udp_each_print_is_a_datagram_and_no_datagram_is_cut() {
    let _turn = take_turn();
    let (server, port) = udp_socket();
    let name = format!("/inet/udp/0/127.0.0.1/{port}");
    let program =
        r#"BEGIN { print "a", "b" |& s; printf "c" |& s; s |& getline x; s |& getline y; print length(x), y }"#;
    let rawk = Rawk::start(&name, &[program], &[]);
    assert_eq!(datagram(&server).0, "a b\n");
    let (second, client) = datagram(&server);
    assert_eq!(second, "c");
    server.send_to(format!("{}\nend\n", "x".repeat(9_000)).as_bytes(), client).unwrap();
    assert_eq!(rawk.transcript(), "9000 end\n");

    // That holds on threads too. gawk joins what is printed with `>`.
    let source = Server::new();
    let rawk = Rawk::start(&name, &["-j3", "{ print > s }", &source.name()], &[("RAWK_CHUNK_SIZE", "8")]);
    let lines: Vec<String> = (1..=50).map(|number| format!("{number}\n")).collect();
    source.accept().write_all(lines.concat().as_bytes()).unwrap();
    for line in lines {
        assert_eq!(datagram(&server).0, line);
    }
    assert_eq!(rawk.transcript(), "");
}

#[test]
fn a_udp_server_answers_its_first_client() {
    let _turn = take_turn();
    let (client, _) = udp_socket();
    let (_, port) = udp_socket();
    let rawk = Rawk::start(&format!("/inet4/udp/{port}/0/0"), &["BEGIN { s |& getline; print toupper($0) |& s }"], &[]);
    // A datagram is lost until rawk has bound the port.
    client.set_read_timeout(Some(POLL)).unwrap();
    eventually(|| client.send_to(b"ping\n", ("127.0.0.1", port)).and_then(|_| client.peek(&mut [0; 8])).ok());
    assert_eq!(datagram(&client).0, "PING\n");
    assert_eq!(rawk.transcript(), "");
}

#[test]
fn the_sandbox_refuses_connections() {
    let _turn = take_turn();
    let server = Server::new();
    let name = server.name();
    for program in
        ["BEGIN { print 1 |& s }", "BEGIN { s |& getline }", "BEGIN { getline < s }", "BEGIN { print 1 > s }"]
    {
        let transcript = Rawk::start(&name, &["--sandbox", program], &[]).transcript();
        assert_eq!(transcript, "rawk: command line:1: error: the sandbox does not allow redirection\n[2]");
    }
    let transcript = Rawk::start(&name, &["--sandbox", "1", &name], &[]).transcript();
    assert_eq!(transcript, "rawk: error: the sandbox does not allow network connections\n[2]");
    server.assert_no_client();
}

#[test]
fn without_gawks_extensions_the_name_is_a_file() {
    let _turn = take_turn();
    let server = Server::new();
    for option in ["--posix", "--traditional"] {
        assert_eq!(Rawk::start(&server.name(), &[option, "BEGIN { print (getline < s) }"], &[]).transcript(), "-1\n");
    }
    server.assert_no_client();
}

#[test]
fn a_connection_is_not_edited_in_place() {
    let _turn = take_turn();
    let server = Server::new();
    let rawk = Rawk::start("", &["-i", "inplace", "1", &server.name()], &[]);
    drop(server.accept());
    assert_eq!(
        rawk.transcript(),
        format!("rawk: warning: {:?} is not a regular file, and is not edited\n", server.name())
    );
}
