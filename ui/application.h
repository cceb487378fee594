/* egate-kiosk, from its arguments to its exit status. */
#pragma once

int eg_kiosk_main(int argc, char **argv);
