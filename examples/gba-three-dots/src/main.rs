#![no_std]
#![no_main]

const DISPCNT: *mut u16 = 0x0400_0000 as *mut u16;
const VRAM: *mut u16 = 0x0600_0000 as *mut u16;

const MODE_3: u16 = 3;
const BG2: u16 = 1 << 10;
const WIDTH: usize = 240;

const RED: u16 = 31;
const GREEN: u16 = 31 << 5;
const BLUE: u16 = 31 << 10;

// A cartridge starts in ARM state, with a branch over its header.
core::arch::global_asm!(
    ".section .init, \"ax\"",
    ".arm",
    ".global _start",
    "_start: b 1f",
    ".space 0xBC",
    "1: ldr r0, =main",
    "bx r0",
);

fn plot(x: usize, y: usize, colour: u16) {
    unsafe { VRAM.add(y * WIDTH + x).write_volatile(colour) };
}

#[unsafe(no_mangle)]
extern "C" fn main() -> ! {
    unsafe { DISPCNT.write_volatile(MODE_3 | BG2) };
    plot(120, 80, RED);
    plot(136, 80, GREEN);
    plot(120, 96, BLUE);
    loop {}
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
