//! The keyboard and mouse of a VNC client, after RFC 6143. It asks for no pictures.

use super::display::PATIENCE;
use std::{
    io::{Read, Write},
    os::unix::net::UnixStream,
};

const NO_SECURITY: u8 = 1;
const SHARED: u8 = 1;
const KEY_EVENT: u8 = 4;
const POINTER_EVENT: u8 = 5;

pub struct Vnc(UnixStream);

impl Vnc {
    pub fn greet(stream: UnixStream) -> Self {
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let vnc = Self(stream);
        let _version = vnc.receive(12);
        vnc.send(b"RFB 003.008\n");
        let offered = vnc.receive(vnc.receive(1)[0].into());
        assert!(offered.contains(&NO_SECURITY), "{offered:?}");
        vnc.send(&[NO_SECURITY]);
        assert_eq!(vnc.receive(4), [0; 4], "the server refuses");
        vnc.send(&[SHARED]);
        let _screen = vnc.receive(24);
        vnc
    }

    fn receive(&self, length: usize) -> Vec<u8> {
        let mut bytes = vec![0; length];
        (&self.0).read_exact(&mut bytes).unwrap();
        bytes
    }

    fn send(&self, bytes: &[u8]) {
        (&self.0).write_all(bytes).unwrap();
    }

    /// Presses keys together. All is sent at once, so that a busy machine makes none repeat.
    pub fn press(&self, names: &[&str]) {
        let event = |is_down: bool, name| {
            [
                [KEY_EVENT, is_down.into(), 0, 0],
                keysym(name).to_be_bytes(),
            ]
            .concat()
        };
        let downs = names.iter().flat_map(|name| event(true, name));
        let ups = names.iter().rev().flat_map(|name| event(false, name));
        self.send(&Vec::from_iter(downs.chain(ups)));
    }

    pub fn set_pointer(&self, at: [u16; 2], is_down: bool) {
        let [x, y] = at.map(u16::to_be_bytes);
        self.send(&[[POINTER_EVENT, is_down.into()], x, y].concat());
    }
}

/// X11's number for a key, which VNC uses too.
fn keysym(name: &str) -> u32 {
    const F1: u32 = 0xffbe;
    match name {
        "space" => ' '.into(),
        "Return" => 0xff0d,
        "Escape" => 0xff1b,
        "shift" => 0xffe1,
        "ctrl" => 0xffe3,
        "alt" => 0xffe9,
        _ if let [ascii] = name.as_bytes() => (*ascii).into(),
        _ if let Some(Ok(number)) = name.strip_prefix('F').map(str::parse::<u32>) => {
            F1 + number - 1
        }
        _ => panic!("add the keysym of {name}"),
    }
}
