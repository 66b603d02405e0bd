//! The first digital pad, read straight from SIO0.

const DATA: *mut u8 = 0x1F80_1040 as _;
const STAT: *const u16 = 0x1F80_1044 as _;
const MODE: *mut u16 = 0x1F80_1048 as _;
const CTRL: *mut u16 = 0x1F80_104A as _;
const BAUD: *mut u16 = 0x1F80_104E as _;

const RECEIVED: u16 = 1 << 1;
const TRANSMIT_AND_SELECT: u16 = 0b11;
const RESET: u16 = 1 << 6;

pub const UP: u16 = 1 << 4;
pub const RIGHT: u16 = 1 << 5;
pub const DOWN: u16 = 1 << 6;
pub const LEFT: u16 = 1 << 7;
pub const CROSS: u16 = 1 << 14;

pub fn init() {
    unsafe {
        CTRL.write_volatile(RESET);
        MODE.write_volatile(0x0D); // 8 bits, no parity
        BAUD.write_volatile(0x88); // 250 kHz
    }
}

fn exchange(byte: u8) -> u8 {
    // Longer than a pad takes to acknowledge the last byte.
    for _ in 0..200 {
        unsafe { STAT.read_volatile() };
    }
    unsafe { DATA.write_volatile(byte) };
    while unsafe { STAT.read_volatile() } & RECEIVED == 0 {}
    unsafe { DATA.read_volatile() }
}

/// A 1 for each button that is down.
pub fn read() -> u16 {
    unsafe { CTRL.write_volatile(TRANSMIT_AND_SELECT) };
    let [_, _, _, low, high] = [0x01, 0x42, 0, 0, 0].map(exchange);
    unsafe { CTRL.write_volatile(0) };
    !u16::from_le_bytes([low, high])
}
