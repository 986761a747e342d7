require('fleece.source').set_up('twoapl', 2)
