#![no_std]
#![no_main]

mod gba;
mod hall;

use hall::Hall;

#[unsafe(no_mangle)]
extern "C" fn main() -> ! {
    gba::init();
    let mut hall = Hall::new();
    let mut held = 0;
    loop {
        gba::wait_for_vblank();
        let keys = gba::keys();
        hall.update(keys & !held);
        held = keys;
    }
}

/// Prints nothing: on a console the game would just freeze.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
