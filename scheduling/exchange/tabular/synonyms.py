"""Headers that several tables share, squashed as `schema.squash` does it, the likeliest first."""

CODE = "code codigo clave id cve cod"
NAME = "nombre title titulo"
COURSE = "curso coursecode courseid codigocurso clavecurso nrc crn"
COURSE_NAME = (
    f"{NAME} coursename coursetitle subjectname nombrecurso nombremateria nombreasignatura materia "
    "asignatura unidadaprendizaje experienciaeducativa uea ramo modulename longtitle sectiontitle "
    "shorttitle classtitle activityname "
    "unidadcurricular espaciocurricular actividadcurricular"
)
ROOM = "salon aula sala classroom roomcode roomid roomname clavesalon claveaula codigoaula nombreaula venue"
ROOM_IN_BUILDING = "buildingroom bldgroom buildingandroom edificioaula edificiosalon"
PROFESSOR = "profesor profesora docente maestro catedratico teacher instructor lecturer prof academico"
PROFESSORS = (
    f"profesores docentes maestros teachers instructors lecturers professor {PROFESSOR} nombreprofesor "
    "nombredocente nombremaestro instructorname professorname teachername primaryinstructor staff "
    "staffname facultyname facultymember profesorado"
)
GROUPS = "grupos group grupo gpo cohort cohorts studentgroups"
SUBJECT_CODE = (
    "subjectcode clavemateria claveasignatura codigomateria codigoasignatura codmateria codasignatura "
    "codasig cvemateria subjcode sigla claveuea modulecode materiacurso"
)
SUBJECT = f"asignatura materia {SUBJECT_CODE}"
STUDENT = "estudiante alumno alumna matricula studentid idalumno idestudiante boleta carnet"
# The most that may enrol, which stands for the students where nobody has yet.
LIMIT = "cupo cupos enrcap enrlcap capenrl maxenrl enrollmentcap enrollmentcapacity enrollmentlimit"
STUDENTS = (
    "estudiantes alumnos inscritos alumnosinscritos matriculados enrolment enrollment enrolled enrl "
    f"totenrl enrltot enrolments enrollments currentenrollment enrolledcapacity activecount "
    f"seatstaken classsize plannedsize {LIMIT}"
)
CAPACITY = "capacidad seats asientos aforo plazas lugares roomcapacity capacidadaula capacidadsalon"
BUILDING = "edificio edif bldg pabellon buildingcode bldgcode"
FACULTY = "facultad escuela school college unidadacademica"
ROOM_TYPE = "tiposalon tipoaula tiposala tipoambiente typeroom"
FEATURES = "feature features caracteristicas caracteristica equipamiento equipment"
DAY = "dia days dias weekday weekdays diasemana diassemana diasclase dayweek daysweek meetingdays mtgdays pat"
# Those that say “time” come first: beside them, a bare “start” is a date.
START = (
    "horainicio horainicial horaini hinicio horaentrada horadesde horacomienzo starttime begintime timestart "
    "mtgstart meetingstart meetingtimestart fromtime timefrom "
    "start from inicio ini desde begin begins comienzo entrada"
)
END = (
    "horafin horafinal hfin horatermino horasalida horahasta endtime timeend mtgend meetingend "
    "meetingtimeend totime timeto end to fin hasta ends until final termino salida"
)
TIME = "hora horario horarios horas times hours meetingtime meetingtimes"
BLOCK = "bloque"
WEEKS = "semanas semana week teachingweeks weekpattern paridad"
COMPONENT = (
    "componente scheduletype schdtype meetingtype classtype sessiontype activitytype instructionalformat "
    "tiposesion tipoclase tipohorario tipoactividad"
)
CROSS_LIST = (
    "crosslist crosslisted crosslisting crosslistings crosslistid crosslistgroup crosslistcode "
    "crosslistedwith crosslistedas xlst xlist xlstgroup combinedsection combinedsectionid listacruzada "
    "listascruzadas espejo"
)
TERM = (
    "termcode termname termdescription strm academicterm academicperiod periodoacademico periodoescolar "
    "periodolectivo cicloescolar ciclolectivo periodo period ciclo quarter trimestre"
)
NRC = "crn classnbr classnumber classno classnum sectionid coursereferencenumber callnumber"
NUMBER = (
    "crse coursenumber courseno catalog catalognbr catalognumber catalogno cat catnbr catno crsenbr crseno "
    "crsenumb coursenumb coursenbr coursenum"
)
PROGRAMME = "program programa programaeducativo carrera licenciatura degree major titulacion"
SEMESTER = "semestre sem cuatrimestre nivel year ano"
STATUS = "estado estatus classstatus sectionstatus"
# Those that say “a week” come first: beside them, bare hours are the term's.
HOURS = (
    "horassemana horassemanales horasemana horassem hrssem hrssemana hsem hs hsm hssemanales horasasemana "
    "horassemanames horassemanal hoursweek hoursaweek hrsweek hrswk hourswk weeklyhours hpw periodsweek "
    "cargahorariasemanal cargahoraria horasclase contacthours horas hrs horastotales th"
)
THEORY = "ht hteoria horasteoria horasteoricas horast teoria teoricas theoryhours lecturehours"
PRACTICE = "hp hpractica horaspractica horaspracticas horasp practica practicas practicehours practicalhours"
SECTION = "secc seccion sec sect paralelo comision seqnumb sectioncode sectionname classsection opcion"
# Lists that give each of a course's professors a column.
TEACHING = {
    "professors": f"{PROFESSORS} profesor1 docente1 professor1 instructor1 teacher1 prof1 "
    "profesortitular titular",
    "professors_2": "profesor2 docente2 professor2 instructor2 teacher2 prof2 profesoradjunto adjunto "
    "secondaryinstructor segundodocente",
    "professors_3": "profesor3 docente3 professor3 instructor3 teacher3 prof3 tertiaryinstructor "
    "tercerdocente",
}
LITTLE_WORDS = {"de", "del", "la", "el", "of", "the"}
# What a header may add to the name of a column without changing what it holds.
FILLERS = {
    "no",
    "n",
    "nro",
    "num",
    "numero",
    "number",
    "total",
    "cantidad",
    "max",
    "maxima",
    "maximo",
    "per",
    "por",
}
# What an abbreviated header adds besides: “Días imp.”, “Aula asignada”.
IDLE_WORDS = {
    "imp",
    "imparticion",
    "asignada",
    "asignado",
    "assigned",
    "allocated",
    "scheduled",
    "completo",
    "nbr",
    "x",
    "que",
    "imparte",
}
_IN_FULL = {
    "alumnos": "al alu alum alums",
    "asignatura": "asig asign",
    "capacidad": "capac",
    "carrera": "carr",
    "clave": "cve clv cv",
    "codigo": "cod",
    "course": "crs crse",
    "date": "dt",
    "days": "dys",
    "docente": "doc doct",
    "edificio": "ed edf",
    "entrada": "ent entr",
    "fecha": "fec fch f",
    "grupo": "gpo gpos grp gr",
    "hora": "h hr hor",
    "horas": "hrs hs",
    "inicio": "ini inic",
    "inscritos": "ins insc inscr",
    "instructor": "instr",
    "materia": "mat",
    "meeting": "mtg meet",
    "nombre": "nom nomb",
    "matriculados": "matric",
    "practica": "prac pract",
    "profesor": "prof profr profe mtro",
    "room": "rm",
    "salida": "sal",
    "seccion": "secc sec",
    "start": "beg strt",
    "teoria": "teo teor",
    "time": "tm",
}
ABBREVIATIONS = {short: word for word, shorts in _IN_FULL.items() for short in shorts.split()}
