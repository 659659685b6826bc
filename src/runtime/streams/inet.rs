//! The special file names that stand for a network connection: `/inet/PROTOCOL/LOCAL-PORT/HOST/REMOTE-PORT`.
//!
//! An [`Endpoint`] is such a name, taken apart. Opening it resolves the names once, and then tries to connect, or to
//! wait for a client, as often as the settings allow.

use crate::config::Settings;
use crate::sys::net::{self, Family, Protocol, Socket};
use std::io;
use std::net::SocketAddr;
use std::sync::atomic::Ordering;

#[derive(Debug, PartialEq)]
pub struct Endpoint<'n> {
    family: Family,
    protocol: Protocol,
    local_port: &'n str,
    /// `None` for a server, which the name writes as the host `0`.
    host: Option<&'n str>,
    remote_port: &'n str,
}

impl Endpoint<'_> {
    /// `None` unless the name has exactly this form. As in gawk, any other is an ordinary file or command.
    pub fn parse(name: &[u8]) -> Option<Endpoint<'_>> {
        let parts: Vec<&str> = str::from_utf8(name.strip_prefix(b"/inet")?).ok()?.split('/').collect();
        let [version, protocol, local_port, host, remote_port] = parts[..] else { return None };
        let family = match version {
            "" => Family::Any,
            "4" => Family::V4,
            "6" => Family::V6,
            _ => return None,
        };
        let protocol = match protocol {
            "tcp" => Protocol::Tcp,
            "udp" => Protocol::Udp,
            _ => return None,
        };
        if [local_port, host, remote_port].contains(&"") {
            return None;
        }
        Some(Endpoint { family, protocol, local_port, host: (host != "0").then_some(host), remote_port })
    }

    /// Makes the connection. A name that cannot be resolved fails at once, and any other failure is retried.
    pub fn open(&self, settings: &Settings) -> io::Result<Socket> {
        let local_port = net::port(self.local_port, self.protocol)?;
        let addresses = match self.host {
            Some(host) => {
                net::addresses(host, net::port(self.remote_port, self.protocol)?, self.family, self.protocol)?
            }
            None if local_port == 0 => {
                return Err(io::Error::new(io::ErrorKind::InvalidInput, "a server needs a local port other than 0"));
            }
            None => self.family.wildcards().into_iter().map(|ip| SocketAddr::new(ip, local_port)).collect(),
        };

        let is_interrupted = || settings.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        let mut attempts = 0;
        loop {
            let result = self.try_each(&addresses, local_port);
            attempts += 1;
            let is_last = settings.socket_retries.attempts.is_some_and(|most| attempts >= most.get());
            if result.is_ok() || is_last || is_interrupted() {
                return result;
            }
            std::thread::sleep(settings.socket_retries.pause);
        }
    }

    /// Returns the first connection that succeeds, or else the error of the first address, which is the preferred one.
    fn try_each(&self, addresses: &[SocketAddr], local_port: u16) -> io::Result<Socket> {
        let mut first_error = None;
        for &address in addresses {
            let result = match self.host {
                Some(_) => Socket::connect(address, local_port, self.protocol),
                None => Socket::accept(address, self.protocol),
            };
            match result {
                Ok(socket) => return Ok(socket),
                Err(error) => _ = first_error.get_or_insert(error),
            }
        }
        Err(first_error.expect("a host has at least one address"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_complete_name_is_an_endpoint() {
        let endpoint = Endpoint::parse(b"/inet6/udp/0/::1/ntp").unwrap();
        let expected = Endpoint {
            family: Family::V6,
            protocol: Protocol::Udp,
            local_port: "0",
            host: Some("::1"),
            remote_port: "ntp",
        };
        assert_eq!(endpoint, expected);
        assert_eq!(Endpoint::parse(b"/inet/tcp/80/0/0").unwrap().host, None);
        for name in
            ["/inet/", "/inet/tcp/0/a", "/inet/tcp/0/a/1/", "/inet/tcp//a/1", "/inet5/tcp/0/a/1", "/inet/raw/0/a/1"]
        {
            assert_eq!(Endpoint::parse(name.as_bytes()), None, "{name}");
        }
    }
}
