"""What the synthetic university teaches, where, and the parts of its people's names. All is made up."""

from typing import NamedTuple


class Faculty(NamedTuple):
    code: str
    name: str
    department: str
    topics: tuple[str, ...]


class RoomKind(NamedTuple):
    """`lesson` ends the name of a subject taught there; `users` are departments or faculties' codes."""

    type: str
    how_many: int
    buildings: str
    capacities: tuple[int, ...]
    lesson: str = ""
    users: tuple[str, ...] = ()


class InstancePlan(NamedTuple):
    """A row of the case study's Table 1. A cohort is one year of a faculty in one shift."""

    space: str
    courses: int
    lectures: int
    professors: int
    groups: int
    cohorts: int
    rooms: tuple[RoomKind, ...]


STUDENTS = 12_000
INSTANCES = (
    InstancePlan(
        "Classrooms", 1846, 6960, 1626, 1228, 288,
        (RoomKind("classroom", 199, "ABCDEFGH", (30, 30, 35, 40, 40, 40, 45, 50, 60, 80)),),
    ),
    InstancePlan(
        "Engineering labs", 223, 840, 207, 107, 35,
        (
            RoomKind("electronics lab", 27, "L", (24, 28, 32), "Lab", ("ELE", "MCT", "BME", "AUT", "AER")),
            RoomKind("computer lab", 17, "T", (24, 30, 36), "Lab", ("SOF", "CSC", "DAT", "TEL")),
        ),
    ),
    InstancePlan(
        "Science labs", 92, 330, 80, 43, 15,
        (RoomKind("science lab", 15, "Q", (20, 24, 30), "Lab", ("BIO", "CHM", "PHY", "BIT")),),
    ),
    InstancePlan(
        "Design studios", 293, 1293, 222, 252, 46,
        (RoomKind("studio", 23, "S", (24, 30, 30, 36), "Studio", ("Arts and Design",)),),
    ),
    InstancePlan(
        "Kitchens and clinics", 53, 197, 43, 38, 8,
        (
            RoomKind("kitchen", 21, "K", (16, 20, 24), "Kitchen", ("GAS", "NUT")),
            RoomKind("clinic", 14, "M", (16, 20, 24), "Clinic", ("DEN",)),
        ),
    ),
)  # fmt: skip

_FACULTIES = {
    "Engineering": """
        CIV Civil Engineering: Structures, Soil Mechanics, Hydraulics, Surveying
        MEC Mechanical Engineering: Thermodynamics, Machine Design, Fluid Mechanics, Materials
        ELE Electronic Engineering: Circuits, Digital Systems, Signals, Power Electronics
        MCT Mechatronics: Robotics, Control Systems, Sensors, Automation
        IND Industrial Engineering: Operations Research, Quality Control, Ergonomics, Production Planning
        CHE Chemical Engineering: Heat Transfer, Reactor Design, Separation Processes, Polymers
        SOF Software Engineering: Programming, Databases, Software Design, Web Development
        CSC Computer Science: Algorithms, Operating Systems, Compilers, Artificial Intelligence
        DAT Data Science: Machine Learning, Data Mining, Visualisation, Data Engineering
        TEL Telecommunications: Networks, Antennas, Wireless Systems, Network Security
        BME Biomedical Engineering: Biomechanics, Medical Imaging, Biomaterials, Instrumentation
        AUT Automotive Engineering: Engines, Vehicle Dynamics, Electric Vehicles, Manufacturing
        AER Aerospace Engineering: Aerodynamics, Propulsion, Avionics, Orbital Mechanics
        LOG Logistics: Supply Chains, Transport Systems, Warehousing, Inventory Models
    """,
    "Business": """
        ACC Accounting: Financial Accounting, Auditing, Taxation, Cost Accounting
        ADM Business Administration: Management, Strategy, Business Planning, Leadership
        FIN Finance: Corporate Finance, Investments, Banking, Risk Management
        MKT Marketing: Market Research, Consumer Behaviour, Branding, Digital Marketing
        ECO Economics: Microeconomics, Macroeconomics, Econometrics, Public Finance
        INB International Business: Foreign Trade, Customs, Negotiation, Global Markets
        HRM Human Resources: Recruitment, Labour Relations, Compensation, Staff Training
        TOU Tourism: Destination Planning, Ecotourism, Cultural Heritage, Event Management
        HOS Hospitality: Hotel Operations, Guest Services, Revenue Management, Catering
        GAS Gastronomy: Mexican Cuisine, Pastry, World Cuisine, Baking
        ENT Entrepreneurship: Innovation, Venture Finance, Family Business, Social Enterprise
        AGB Agribusiness: Farm Management, Rural Development, Commodity Markets, Food Supply
    """,
    "Health Sciences": """
        MED Medicine: Pathology, Internal Medicine, Surgery, Paediatrics
        NUR Nursing: Patient Care, Community Nursing, Critical Care, Maternal Care
        DEN Dentistry: Oral Surgery, Orthodontics, Endodontics, Periodontics
        NUT Nutrition: Dietetics, Food Science, Child Nutrition, Food Service
        PTH Physiotherapy: Kinesiology, Manual Therapy, Rehabilitation, Electrotherapy
        PHA Pharmacy: Pharmaceutics, Toxicology, Drug Analysis, Hospital Pharmacy
        VET Veterinary Medicine: Animal Health, Parasitology, Animal Husbandry, Veterinary Surgery
        OPT Optometry: Visual Optics, Contact Lenses, Binocular Vision, Eye Disease
        PUB Public Health: Health Policy, Health Promotion, Occupational Health, Demography
        SPO Sports Science: Exercise Physiology, Coaching, Motor Learning, Sports Medicine
        PSY Psychology: Cognition, Child Development, Psychometrics, Psychotherapy
    """,
    "Natural Sciences": """
        BIO Biology: Botany, Zoology, Genetics, Cell Biology
        CHM Chemistry: Organic Chemistry, Inorganic Chemistry, Analytical Chemistry, Physical Chemistry
        PHY Physics: Mechanics, Electromagnetism, Optics, Quantum Physics
        BIT Biotechnology: Molecular Biology, Fermentation, Tissue Culture, Enzymology
        MAT Mathematics: Real Analysis, Abstract Algebra, Topology, Number Theory
        ACT Actuarial Science: Life Insurance, Risk Theory, Pensions, Financial Mathematics
        STA Statistics: Inference, Sampling, Time Series, Stochastic Processes
        ENV Environmental Science: Ecology, Water Quality, Climate Science, Waste Management
        GEO Geology: Mineralogy, Volcanology, Seismology, Stratigraphy
        AGR Agronomy: Soil Science, Crop Science, Irrigation, Plant Health
    """,
    "Humanities and Social Sciences": """
        LAW Law: Civil Law, Criminal Law, Constitutional Law, Commercial Law
        POL Political Science: Political Theory, Public Policy, Electoral Systems, Comparative Politics
        INR International Relations: Diplomacy, Foreign Policy, International Law, Geopolitics
        COM Communication: Media Theory, Public Relations, Broadcasting, Public Opinion
        JOU Journalism: Reporting, News Writing, Data Journalism, Editing
        EDU Education: Pedagogy, Curriculum Design, Assessment, Inclusive Education
        PHI Philosophy: Metaphysics, Epistemology, Moral Philosophy, Philosophy of Science
        HIS History: Mexican History, World History, Historiography, Archival Studies
        LIT Literature: Latin American Literature, Poetry, Literary Theory, Creative Writing
        LAN Modern Languages: French, German, Translation, Linguistics
        SOC Sociology: Social Theory, Urban Sociology, Migration Studies, Survey Methods
        ANT Anthropology: Ethnography, Archaeology, Mesoamerican Cultures, Nahuatl
        CRI Criminology: Forensic Science, Victimology, Crime Prevention, Penology
    """,
    "Arts and Design": """
        ARC Architecture: Architectural Design, Construction, Housing, Restoration
        URB Urban Planning: Urban Design, Mobility, Land Use, Cartography
        GRA Graphic Design: Typography, Illustration, Editorial Design, Visual Identity
        IDE Industrial Design: Product Design, Prototyping, Furniture, Packaging
        INT Interior Design: Lighting, Interior Spaces, Finishes, Exhibition Design
        FAS Fashion Design: Textiles, Pattern Making, Tailoring, Accessories
        ANI Animation: Character Design, 3D Modelling, Storyboarding, Visual Effects
        FIL Film: Screenwriting, Cinematography, Film Editing, Documentary
        ART Fine Arts: Painting, Sculpture, Printmaking, Ceramics
        MUS Music: Harmony, Composition, Ear Training, Music Production
        THE Theatre: Acting, Stage Design, Directing, Voice
    """,
}


def _faculty(department: str, line: str) -> Faculty:
    title, topics = line.strip().split(": ")
    return Faculty(title[:3], title[4:], department, tuple(topics.split(", ")))


FACULTIES = tuple(_faculty(d, line) for d, text in _FACULTIES.items() for line in text.strip().splitlines())

YEARS = 4
NUMERALS = ("I", "II", "III", "IV")
# What a topic's classroom subject is called in each year.
STAGES = ("Introduction to {}", "{} I", "{} II", "Seminar in {}")
# By department: the prefix of its common subjects, and two strands with a subject for each year.
COMMON = {
    "Engineering": (
        "ENG",
        ("Calculus I", "Calculus II", "Differential Equations", "Numerical Methods"),
        ("Engineering Physics", "Engineering Statistics", "Engineering Economics", "Project Management"),
    ),
    "Business": (
        "BUS",
        ("Business Mathematics", "Business Statistics", "Forecasting", "Decision Analysis"),
        ("Principles of Economics", "Business Law", "Organisations", "Corporate Governance"),
    ),
    "Health Sciences": (
        "HEA",
        ("Anatomy", "Physiology", "Pharmacology", "Clinical Reasoning"),
        ("Biochemistry", "Microbiology", "Epidemiology", "Bioethics"),
    ),
    "Natural Sciences": (
        "SCI",
        ("Calculus for Scientists", "Linear Algebra", "Probability", "Mathematical Modelling"),
        ("Scientific Method", "Scientific Computing", "Design of Experiments", "Research Project"),
    ),
    "Humanities and Social Sciences": (
        "HUM",
        ("Logic and Argument", "Research Methods I", "Research Methods II", "Thesis Seminar"),
        ("History of Ideas", "Contemporary Mexico", "Human Rights", "Global Challenges"),
    ),
    "Arts and Design": (
        "DES",
        ("History of Art I", "History of Art II", "Mexican Art", "Contemporary Art"),
        ("Theory of Form", "Aesthetics", "Cultural Management", "Portfolio"),
    ),
}
GENERAL = ("GEN", ("Academic Writing", "Academic English", "Professional Ethics", "Community Service"))

GIVEN_NAMES = """
    Adrián Agustín Alejandra Álvaro Ana Andrés Ángela Araceli Beatriz Benjamín Camila Carlos Carmen César
    Claudia Cristóbal Daniela Efraín Elena Emilio Fabián Fátima Fernanda Gabriela Germán Guadalupe Héctor
    Inés Iván Jesús Jimena Joaquín José Julián Laura Lucía Luis Marcela María Martín Maximiliano Mónica
    Natalia Nicolás Óscar Paola Patricia Ramón Raúl Regina Rocío Rubén Sebastián Sofía Tomás Verónica
    Víctor Xóchitl Yolanda
""".split()  # noqa: SIM905
SURNAMES = """
    Acuña Aguilar Alarcón Álvarez Ávila Barragán Beltrán Benítez Briseño Calderón Cárdenas Carreño
    Castañeda Cervantes Chávez Cortés Dávila Díaz Domínguez Durán Escobar Espinoza Fernández Flores Galván
    García Gómez González Gutiérrez Guzmán Hernández Herrera Ibáñez Jiménez Juárez León López Lozano
    Márquez Martínez Medina Mejía Méndez Montaño Muñoz Navarro Núñez Ochoa Ordóñez Ortiz Pacheco Patiño
    Peña Pérez Quiñones Ramírez Ríos Rodríguez Román Salazar Sandoval Solís Suárez Téllez Treviño Valdés
    Vázquez Velázquez Villaseñor Yáñez Zúñiga
""".split()  # noqa: SIM905
