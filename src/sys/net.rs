//! TCP and UDP sockets, and the system's resolver of host and service names.
//!
//! A [`Socket`] is one connection, made by [`Socket::connect`] or by [`Socket::accept`]. Its clones share that
//! connection, so a reader and a writer can each own one, and it closes with the last. UDP is given the contract of a
//! stream: a read of any size loses no part of a datagram.

use super::descriptor;
use dns_lookup::{AddrInfoHints, SockType};
use socket2::{Domain, Type};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, Shutdown, SocketAddr, TcpListener, TcpStream, UdpSocket};
use std::rc::Rc;

/// The most that one datagram can carry over IPv4.
const MAX_SENT: usize = 65_507;
/// A buffer of this size holds any datagram.
const MAX_RECEIVED: usize = 65_536;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Protocol {
    Tcp,
    Udp,
}

/// Which versions of IP may be used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Any,
    V4,
    V6,
}

impl Family {
    fn has(self, address: IpAddr) -> bool {
        match self {
            Family::Any => true,
            Family::V4 => address.is_ipv4(),
            Family::V6 => address.is_ipv6(),
        }
    }

    /// The addresses that stand for every interface of this machine, in the order in which to try them.
    pub fn wildcards(self) -> Vec<IpAddr> {
        let all = [Ipv4Addr::UNSPECIFIED.into(), Ipv6Addr::UNSPECIFIED.into()];
        all.into_iter().filter(|&address| self.has(address)).collect()
    }
}

fn look_up(host: Option<&str>, service: Option<&str>, protocol: Protocol) -> io::Result<Vec<SocketAddr>> {
    let kind = match protocol {
        Protocol::Tcp => SockType::Stream,
        Protocol::Udp => SockType::DGram,
    };
    let hints = AddrInfoHints { socktype: kind.into(), ..AddrInfoHints::default() };
    let found = dns_lookup::getaddrinfo(host, service, Some(hints))?;
    Ok(found.flatten().map(|entry| entry.sockaddr).collect())
}

/// The port that `service` gives, as a number or as a name like `http`.
pub fn port(service: &str, protocol: Protocol) -> io::Result<u16> {
    // The C library would take a number that is too large modulo 65,536.
    let is_number =
        service.trim_start().starts_with(['+', '-']) || service.trim().bytes().all(|byte| byte.is_ascii_digit());
    let port = if is_number {
        service.parse().ok()
    } else {
        look_up(None, Some(service), protocol).unwrap_or_default().first().map(SocketAddr::port)
    };
    port.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, format!("{service:?} is not a port or a known service")))
}

/// The addresses of `host`, in the order in which to try them. There is at least one.
pub fn addresses(host: &str, port: u16, family: Family, protocol: Protocol) -> io::Result<Vec<SocketAddr>> {
    let not_found = |message| io::Error::new(io::ErrorKind::NotFound, message);
    let mut addresses =
        look_up(Some(host), None, protocol).map_err(|error| not_found(format!("{host:?} is not known: {error}")))?;
    addresses.retain(|address| family.has(address.ip()));
    if addresses.is_empty() {
        return Err(not_found(format!("{host:?} has no address of that version of IP")));
    }
    for address in &mut addresses {
        address.set_port(port);
    }
    Ok(addresses)
}

/// Creates a socket that is bound to `local`.
fn bind(local: SocketAddr, protocol: Protocol) -> io::Result<socket2::Socket> {
    let kind = match protocol {
        Protocol::Tcp => Type::STREAM,
        Protocol::Udp => Type::DGRAM,
    };
    let socket = socket2::Socket::new(Domain::for_address(local), kind, None)?;
    // A server binds its port again for each client, while the last connection is still in TIME_WAIT. With UDP, and on
    // Windows, the same option would instead let two servers share a port.
    if cfg!(unix) && protocol == Protocol::Tcp {
        socket.set_reuse_address(true)?;
    }
    if local.is_ipv6() {
        // Systems differ in their default. Where this is refused, the socket serves IPv6 alone.
        _ = socket.set_only_v6(false);
    }
    if local.port() != 0 {
        socket.bind(&local.into())?;
    }
    Ok(socket)
}

enum Connection {
    Tcp(TcpStream),
    /// The socket, and the part of its last datagram that has not been read.
    Udp(UdpSocket, RefCell<VecDeque<u8>>),
}

#[derive(Clone)]
pub struct Socket(Rc<Connection>);

impl Socket {
    fn new(socket: socket2::Socket, protocol: Protocol) -> io::Result<Socket> {
        let connection = match protocol {
            Protocol::Tcp => {
                // A request is often several short lines, and Nagle's algorithm would delay all but the first.
                socket.set_tcp_nodelay(true)?;
                Connection::Tcp(socket.into())
            }
            Protocol::Udp => Connection::Udp(socket.into(), RefCell::default()),
        };
        Ok(Socket(Rc::new(connection)))
    }

    /// Connects to a server. The system picks the local port if `local_port` is 0.
    pub fn connect(remote: SocketAddr, local_port: u16, protocol: Protocol) -> io::Result<Socket> {
        let local: IpAddr = if remote.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
        let socket = bind(SocketAddr::new(local, local_port), protocol)?;
        socket.connect(&remote.into())?;
        Socket::new(socket, protocol)
    }

    /// Waits for one client at `local`, and then stops listening. With UDP, that is the sender of the first datagram.
    pub fn accept(local: SocketAddr, protocol: Protocol) -> io::Result<Socket> {
        let socket = bind(local, protocol)?;
        match protocol {
            Protocol::Tcp => {
                socket.listen(1)?;
                let (client, _) = TcpListener::from(socket).accept()?;
                Socket::new(client.into(), protocol)
            }
            Protocol::Udp => {
                socket.connect(&socket.peek_sender()?)?;
                Socket::new(socket, protocol)
            }
        }
    }

    pub fn protocol(&self) -> Protocol {
        match *self.0 {
            Connection::Tcp(_) => Protocol::Tcp,
            Connection::Udp(..) => Protocol::Udp,
        }
    }

    /// Waits up to `timeout`, and returns whether a read would now return without blocking.
    pub fn is_readable(&self, timeout: std::time::Duration) -> bool {
        match &*self.0 {
            Connection::Tcp(stream) => descriptor::is_socket_readable(stream, timeout),
            Connection::Udp(socket, unread) => {
                !unread.borrow().is_empty() || descriptor::is_socket_readable(socket, timeout)
            }
        }
    }

    /// Tells a TCP peer that its input has ended. Reading goes on.
    pub fn finish_writing(&self) {
        if let Connection::Tcp(stream) = &*self.0 {
            // This fails only if the peer has already closed the connection.
            _ = stream.shutdown(Shutdown::Write);
        }
    }
}

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &*self.0 {
            Connection::Tcp(stream) => (&*stream).read(buffer),
            Connection::Udp(socket, unread) => {
                let mut unread = unread.borrow_mut();
                if unread.is_empty() {
                    let mut datagram = vec![0; MAX_RECEIVED];
                    let len = socket.recv(&mut datagram)?;
                    unread.extend(&datagram[..len]);
                }
                unread.read(buffer)
            }
        }
    }
}

/// The standard library's sockets report a closed connection as an error, and raise no SIGPIPE.
impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &*self.0 {
            Connection::Tcp(stream) => (&*stream).write(bytes),
            Connection::Udp(socket, _) => socket.send(&bytes[..bytes.len().min(MAX_SENT)]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_is_a_number_in_range_or_a_service() {
        assert_eq!(port("8080", Protocol::Tcp).ok(), Some(8080));
        for wrong in ["65616", " 65616", "-1", "no-such-service"] {
            let message = port(wrong, Protocol::Tcp).unwrap_err().to_string();
            assert_eq!(message, format!("{wrong:?} is not a port or a known service"));
        }
        // A minimal system has no list of services.
        if std::path::Path::new("/etc/services").exists() {
            assert_eq!((port("http", Protocol::Tcp).ok(), port("ntp", Protocol::Udp).ok()), (Some(80), Some(123)));
        }
    }
}
