#![no_std]
#![no_main]
#![feature(asm_experimental_arch)]

mod gpu;
mod pad;
#[macro_use]
mod tty;

use gpu::Vertex;

const BACKGROUND: u32 = 0x30_1810;
const SPEED: i16 = 2;

#[unsafe(no_mangle)]
extern "C" fn main() -> ! {
    gpu::init();
    pad::init();
    println!("triangle ready");

    let (mut x, mut y) = (160, 120);
    let mut colours = [0x00_00FF, 0x00_FF00, 0xFF_0000];
    let mut held = 0;
    let mut page = 0;
    loop {
        let buttons = pad::read();
        let axis = |less, more| (buttons & more != 0) as i16 - (buttons & less != 0) as i16;
        x = (x + SPEED * axis(pad::LEFT, pad::RIGHT)).clamp(0, gpu::WIDTH);
        y = (y + SPEED * axis(pad::UP, pad::DOWN)).clamp(0, gpu::HEIGHT);
        if buttons & !held & pad::CROSS != 0 {
            colours = [colours[2], colours[0], colours[1]];
            println!("colours turned at {x},{y}");
        }
        held = buttons;

        gpu::begin(page, BACKGROUND);
        gpu::triangle([
            Vertex { x, y: y - 80, colour: colours[0] },
            Vertex { x: x - 90, y: y + 70, colour: colours[1] },
            Vertex { x: x + 90, y: y + 70, colour: colours[2] },
        ]);
        gpu::show(page);
        page ^= 1;
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    println!("{info}");
    loop {}
}
