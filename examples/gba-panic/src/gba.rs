//! The little of the hardware that the game uses.

const DISPCNT: *mut u16 = 0x0400_0000 as _;
const VCOUNT: *const u16 = 0x0400_0006 as _;
const KEYINPUT: *const u16 = 0x0400_0130 as _;
const VRAM: *mut u16 = 0x0600_0000 as _;
const LOG_TEXT: *mut u8 = 0x04FF_F600 as _;
const LOG_SEND: *mut u16 = 0x04FF_F700 as _;
const LOG_ENABLE: *mut u16 = 0x04FF_F780 as _;

const MODE_3_WITH_BG2: u16 = 0x0403;
const SEND_AS_INFO: u16 = 0x103;
const WIDTH: usize = 240;
const HEIGHT: u16 = 160;

pub const A: u16 = 1 << 0;
pub const RIGHT: u16 = 1 << 4;
pub const LEFT: u16 = 1 << 5;

pub const BLACK: u16 = rgb(0, 0, 0);
pub const WHITE: u16 = rgb(31, 31, 31);

// A cartridge starts in ARM state, with a branch over its header.
core::arch::global_asm!(
    ".section .init, \"ax\"; .arm; .global _start; _start: b 1f; .space 0xBC; 1: ldr r0, =main; bx r0"
);

pub const fn rgb(red: u16, green: u16, blue: u16) -> u16 {
    red | green << 5 | blue << 10
}

pub fn init() {
    unsafe {
        DISPCNT.write_volatile(MODE_3_WITH_BG2);
        LOG_ENABLE.write_volatile(0xC0DE);
    }
}

pub fn keys() -> u16 {
    !unsafe { KEYINPUT.read_volatile() }
}

pub fn wait_for_vblank() {
    while unsafe { VCOUNT.read_volatile() } >= HEIGHT {}
    while unsafe { VCOUNT.read_volatile() } < HEIGHT {}
}

pub fn fill(left: usize, top: usize, width: usize, height: usize, colour: u16) {
    for y in top..top + height {
        for x in left..left + width {
            unsafe { VRAM.add(y * WIDTH + x).write_volatile(colour) };
        }
    }
}

/// One record on mGBA's debug port.
pub fn log(parts: &[&str]) {
    for (index, byte) in parts.iter().flat_map(|part| part.bytes()).enumerate() {
        unsafe { LOG_TEXT.add(index).write_volatile(byte) };
    }
    unsafe { LOG_SEND.write_volatile(SEND_AS_INFO) };
}
