"""Downloads a.bin and uploads b.bin with python-gphoto2, then prints the path of each libusb that is loaded."""
import gphoto2 as gp

STORE = '/store_00010001'

camera = gp.Camera()
camera.init()
camera.file_get(STORE, 'a.bin', gp.GP_FILE_TYPE_NORMAL).save('a.bin')
upload = gp.CameraFile()
upload.open('b.bin')
camera.folder_put_file(STORE, 'b.bin', gp.GP_FILE_TYPE_NORMAL, upload)
with open('/proc/self/maps') as maps:
    print(*{line.split()[-1] for line in maps if '/libusb-1' in line})
camera.exit()
