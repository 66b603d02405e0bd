//! Two pages of 320 x 240, one above the other in VRAM.

const GP0: *mut u32 = 0x1F80_1810 as _;
const GP1: *mut u32 = 0x1F80_1814 as _;
const GPUSTAT: *const u32 = 0x1F80_1814 as _;
const I_STAT: *mut u16 = 0x1F80_1070 as _;

const READY_FOR_COMMAND: u32 = 1 << 26;
const VBLANK: u16 = 1 << 0;

pub const WIDTH: i16 = 320;
pub const HEIGHT: i16 = 240;

pub struct Vertex {
    pub x: i16,
    pub y: i16,
    /// 0xBBGGRR
    pub colour: u32,
}

fn control(command: u32, argument: u32) {
    unsafe { GP1.write_volatile(command << 24 | argument) };
}

fn send(command: u32, argument: u32, rest: &[u32]) {
    while unsafe { GPUSTAT.read_volatile() } & READY_FOR_COMMAND == 0 {}
    unsafe { GP0.write_volatile(command << 24 | argument) };
    for &word in rest {
        unsafe { GP0.write_volatile(word) };
    }
}

fn point(x: i16, y: i16) -> u32 {
    (y as u32) << 16 | x as u16 as u32
}

pub fn init() {
    control(0x00, 0); // reset
    control(0x08, 1); // 320 x 240, NTSC, 15 bits
    control(0x06, 0xC60 << 12 | 0x260); // horizontal range
    control(0x07, 256 << 10 | 16); // vertical range
    control(0x03, 0); // display on
    send(0xE1, 1 << 10 | 1 << 9, &[]); // draw anywhere, dithered
}

/// Clears a page and sends what follows to it.
pub fn begin(page: u32, colour: u32) {
    let top = page * 256;
    send(0xE3, top << 10, &[]);
    send(0xE4, (top + HEIGHT as u32 - 1) << 10 | (WIDTH as u32 - 1), &[]);
    send(0xE5, top << 11, &[]);
    send(0x02, colour, &[top << 16, point(WIDTH, HEIGHT)]);
}

pub fn triangle([a, b, c]: [Vertex; 3]) {
    send(0x30, a.colour, &[point(a.x, a.y), b.colour, point(b.x, b.y), c.colour, point(c.x, c.y)]);
}

/// Waits for vertical blank, then displays a page.
pub fn show(page: u32) {
    unsafe { I_STAT.write_volatile(!VBLANK) };
    while unsafe { I_STAT.read_volatile() } & VBLANK == 0 {}
    control(0x05, (page * 256) << 10);
}
