#include "app/config/process.h"
#include "ui/application.h"

int main(int argc, char **argv)
{
    eg_process_harden();
    return eg_kiosk_main(argc, argv);
}
