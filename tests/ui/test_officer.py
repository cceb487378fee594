from rig import *
def test_absent_lanes(rig):
    k=rig.kiosk("--officer", rig.folder()/"a", rig.folder()/"b")
    k.wait_for("The lane cannot be reached")
    k.tap(re.compile("/b: No")); k.wait_for(re.compile("/b: The lane"))
    k.key("alt+1"); k.wait_for(re.compile("/a: The lane"))
main(globals())
